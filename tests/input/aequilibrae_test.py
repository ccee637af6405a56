import json
import sqlite3
import struct
from contextlib import closing

import h5py
from pytest import approx

from program import column, export, shared, tollsweep, write_study


def blob(kind, *numbers):
    count = struct.pack("<I", len(numbers) // 2) if kind == 2 else b""
    points = struct.pack(f"<{len(numbers)}d", *numbers)
    return b"\0\1" + bytes(36) + b"\x7c" + struct.pack("<I", kind) + count + points + b"\xfe"


def test_directions_modes_centroids_and_geometry_are_taken(solve, tmp_path):
    path = tmp_path / "a?b#c" / "project_database.sqlite"
    path.parent.mkdir()
    bend = blob(2, 0, 0, 1, 1, 2, 0)
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "CREATE TABLE links (link_id, a_node, b_node, direction, distance, modes, speed_ab, "
            "speed_ba, capacity_ab, capacity_ba, lanes_ab, lanes_ba, geometry)"
        )
        database.executemany(
            "INSERT INTO links VALUES (?, ?, ?, ?, ?, ?, 60, 30, 900, 700, 2, 2, ?)",
            [
                (1, 1, 2, 0, 5000, "cw", bend),
                (2, 1, 2, 1, 10, "w", None),
                (3, 3, 1, -1, 10, "c", None),
                (4, 3, 2, 1, 10, "c", None),
            ],
        )
        database.execute("CREATE TABLE nodes (node_id, is_centroid, geometry)")
        nodes = [(1, blob(1, 0, 0)), (2, blob(1, 2, 0)), (3, blob(1, 1, -1))]
        database.executemany("INSERT INTO nodes VALUES (?, 1, ?)", nodes)
    (tmp_path / "trips.csv").write_text("o,d,trips\n1,2,70\n2,1,10\n")
    before = path.read_bytes()
    store = solve({"links": str(path), "demand": "trips.csv"}, alpha=0)
    links = export(store, "links")
    assert [(row["link_id"], row["from_node"]) for row in links] == [
        ("1", "1"),
        ("1:reverse", "2"),
        ("2", "1"),
        ("3", "1"),
        ("4", "3"),
    ]
    assert column(links, "free_flow_time")[:2] == approx([5, 10])
    assert column(links, "capacity")[:2] == [900, 700]
    assert column(export(store, "flows"), "flow") == [70, 10, 0, 0, 0]
    drawn = json.loads(tollsweep("export", store, "links", "--format", "geojson").stdout)
    assert drawn["features"][1]["geometry"]["coordinates"] == [[2, 0], [1, 1], [0, 0]]
    assert path.read_bytes() == before and list(path.parent.iterdir()) == [path]
    path.write_bytes(before[:300])
    study = write_study(tmp_path / "b.yaml", {"links": str(path), "demand": "trips.csv"}, alpha=0)
    assert "cannot be read as an SQLite" in tollsweep("check", study, status=2).stderr


def test_the_sample_project_gives_the_flows_of_the_same_values_in_tntp(solve, tmp_path):
    project = shared("public/aequilibrae/sioux_falls/project_database.sqlite")
    matrix = shared("public/aequilibrae/sioux_falls/matrices/demand.omx")
    with closing(sqlite3.connect(f"file:{project}?immutable=1", uri=True)) as database:
        rows = database.execute(
            "SELECT a_node, b_node, capacity_ab, 1, free_flow_time, b, power FROM links"
        ).fetchall()
    (tmp_path / "net.tntp").write_text("\n".join("\t".join(map(str, row)) for row in rows))
    with h5py.File(matrix) as file:
        (cells,), (zones,) = ([d[:] for d in file[name].values()] for name in ("data", "lookup"))
    (tmp_path / "trips.tntp").write_text(
        "".join(
            f"Origin {zone}\n" + "".join(f"{to} : {trips};" for to, trips in zip(zones, row)) + "\n"
            for zone, row in zip(zones, cells)
        )
    )
    ours = solve({"links": project, "demand": matrix}, alpha=[0, 0.05])
    twin = solve({"links": "net.tntp", "demand": "trips.tntp"}, alpha=[0, 0.05])
    assert column(export(ours, "flows"), "flow") == approx(column(export(twin, "flows"), "flow"))
