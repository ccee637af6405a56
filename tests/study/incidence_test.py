"""Where and for whom: the tables by link, class, zone and pair, areas, and counts."""

import json
import subprocess

import h5py
import pytest
from pytest import approx

from money import three_classes, varied_network
from program import (
    CHAPTER,
    JOBS,
    column,
    export,
    read_csv,
    require_system,
    shared,
    succeeds,
    tntp,
    tollsweep,
    write_study,
)

MAPPED = {**CHAPTER, "nodes": str(JOBS / "sumalee2006/nodes.csv")}
TOLLS = [{"name": "a", "tolls": {4: 0.5, 14: 0.7}}]


def total(rows, name):
    return sum(column(rows, name))


@pytest.mark.parametrize("demand", [{"elasticity": -0.4}, {"no_travel_factor": 3}])
@pytest.mark.parametrize(
    "alpha, model",
    [
        (0, {}),
        (0.1, {}),
        (0.1, {"choice": "ghk", "draws": 64}),
        (0.1, {"choice": "clark", "solver": "optimal-step", "tolerance": 1e-5}),
        (0.1, {"solver": "msa", "tolerance": 1e-3}),
        (0.1, {"choice": "trees"}),
        (0.1, {"choice": "monte-carlo", "tolerance": 0.005}),
    ],
)
def test_links_classes_zones_and_pairs_sum_to_the_totals(solve, tmp_path, demand, alpha, model):
    if model.get("choice") == "monte-carlo" and "elasticity" in demand:
        demand = {}  # It takes fixed demand instead.
    store = solve(
        {**varied_network(tmp_path), **demand},
        alpha=alpha,
        model={"quantiles": 2, **model},
        classes=three_classes([7]),
        schemes=TOLLS,
        store={"pairs": True},
    )
    (optimum,) = export(store, "optima")
    flows, classes, zones, pairs = (
        export(store, table, "--scheme", "a") for table in ("flows", "classes", "zones", "pairs")
    )
    time = float(optimum["travel_time"])
    assert sum(float(row["flow"]) * float(row["time"]) for row in flows) == approx(time)
    assert total(classes, "travel_time") == approx(time)
    for rows in classes, zones, pairs:
        assert total(rows, "trips") == approx(float(optimum["trips"]))
        assert total(rows, "tolls_paid") == approx(float(optimum["revenue"]))
        assert total(rows, "surplus_change") == approx(float(optimum["surplus_change"]))
    # Nothing makes these agree but the routes themselves.
    timed = sum(float(row["trips"]) * float(row["time_after"] or 0) for row in pairs)
    assert timed == approx(time, rel=0.01)
    first = [row for row in zones if row["zone"] == "1"]
    assert total(first, "tolled_trips") == approx(float(flows[1]["flow"]), rel=0.01)
    with h5py.File(store) as file:
        assert list(file["optima/a/class_trips"][0, 0]) == column(classes, "trips")
        assert list(file["optima/a/zone_tolls_paid"][0, 0]) == column(zones, "tolls_paid")


def test_each_pair_has_its_own_costs_with_routes_and_with_trees(solve, tmp_path):
    network = {**varied_network(tmp_path), "elasticity": -0.4}
    keys = {
        "alpha": 0.05,
        "classes": three_classes([7]),
        "schemes": TOLLS,
        "store": {"pairs": True},
    }
    routes, trees = (
        export(solve(network, model=model, **keys), "pairs")
        for model in ({"quantiles": 40}, {"choice": "trees", "flow_error": 0.001})
    )
    for name in (
        "trips",
        "tolled_trips",
        "tolls_paid",
        "surplus_change",
        "cost_before",
        "time_after",
    ):
        expected = column(routes, name)
        assert column(trees, name) == approx(expected, abs=0.015 * max(map(abs, expected))), name


def test_a_toll_that_cannot_be_avoided_is_lost_in_full(solve):
    network = {**CHAPTER, "demand": str(JOBS / "sumalee2006/trips.csv")}
    store = solve(network, alpha=0, schemes=[{"name": "a", "tolls": {4: 2}}], store={"pairs": True})
    zones = export(store, "zones")
    assert [row["zone"] for row in zones] == ["1", "5", "7"]
    assert column(zones, "surplus_change") == approx([-4350, 0, 0], abs=1e-3)
    first = export(store, "pairs")[0]
    assert float(first["cost_after"]) - float(first["cost_before"]) == approx(2)


def polygon(path, *corners, hole=()):
    rings = [[*ring, ring[0]] for ring in (corners, hole) if ring]
    feature = {"type": "Feature", "geometry": {"type": "Polygon", "coordinates": rings}}
    path.write_text(json.dumps({"type": "FeatureCollection", "features": [feature]}))
    return path.name


def test_a_polygon_gives_a_cordon_or_an_area(tmp_path):
    box = [(1.5, -2), (1.5, 2), (3, 2), (3, -2)]
    centre = polygon(tmp_path / "centre.geojson", *box)
    ring = polygon(tmp_path / "ring.geojson", *box, hole=[(2.5, -1), (2.9, 0), (2.5, 1)])
    far = polygon(tmp_path / "far.geojson", (100, 50), (101, 50), (101, 52))

    def check(links, network=MAPPED, status=0):
        schemes = [{"name": "a", "links": links, "profile": [1]}]
        study = write_study(tmp_path / "a.yaml", network, alpha=0, schemes=schemes)
        done = tollsweep("check", study, status=status)
        return done.stdout + done.stderr

    assert "(7 9 10 12 16)" in check({"cordon": centre})
    assert "(8 11 14 15)" in check({"inside": centre})
    assert "(7 8 9 10 11 12)" in check({"cordon": ring})
    said = check({"cordon": far}, status=2)
    assert "x from 100 to 101, y from 50 to 52" in said and "x from 0 to 5, y from -1 to 1" in said
    assert "network.nodes" in check({"cordon": centre}, CHAPTER, status=2)


def test_gdal_finds_every_link(solve, tmp_path):
    require_system(succeeds("ogrinfo", "--version"), "GDAL")
    store = solve(MAPPED, alpha=[0, 0.3], schemes=TOLLS)
    flags = ("--format", "geojson", "--alpha", "0.3", "--scheme", "a")
    for table, count in ("flows", 18), ("links", 18), ("tolls", 2), ("optima", 1):
        (tmp_path / "a.geojson").write_text(tollsweep("export", store, table, *flags).stdout)
        said = subprocess.check_output(["ogrinfo", "-al", tmp_path / "a.geojson"], text=True)
        assert f"Feature Count: {count}\n" in said and said.count("LINESTRING") == count
    assert "has: 0, 0.3" in tollsweep("export", store, "flows", "--alpha", 1, status=2).stderr
    assert "table of links" in tollsweep("export", store, "zones", *flags, status=2).stderr


def test_counts_tell_the_alpha_that_made_them(tmp_path):
    rows = read_csv(shared("reference/barcelona_alpha0.05_flows.csv"))[::5]
    lines = [f"{row['link_id']},{row['flow']}" for row in rows]
    (tmp_path / "counts.csv").write_text("\n".join(["link_id,count", *lines, "nowhere,5"]))
    network = tntp("Barcelona", counts="counts.csv")
    study = write_study(tmp_path / "a.yaml", network, alpha=[0, 0.02, 0.035, 0.05, 0.07, 0.1])
    said = tollsweep("run", study, cwd=tmp_path).stderr
    assert "Alpha 0.05 fits the counts best" in said and "end of the range" not in said
    assert "no such link: nowhere" in said
    assert float(export(tmp_path / "a.h5", "baselines", "--alpha", "0.05")[0]["geh_under_5"]) == 1


def test_counts_and_coordinates_can_be_added_to_a_finished_study(solve, tmp_path):
    store = solve(alpha=[0.3, 1])
    flows = column(export(store, "flows", "--alpha", "1"), "flow")
    (tmp_path / "c.csv").write_text(f"link_id,count\n1,{flows[0] + 3}\n4,{flows[1] - 4}\n")
    study = write_study(tmp_path / "b.yaml", {**MAPPED, "counts": "c.csv"}, alpha=[0.3, 1])
    assert "try higher values" in tollsweep("run", study, "-o", store, "--resume").stderr
    assert column(export(store, "baselines"), "count_rmse")[1] == approx(12.5**0.5)
    assert all(row["x"] for row in export(store, "nodes"))


def test_a_column_of_a_tntp_file_chooses_links_to_charge_by_length(solve, tmp_path):
    rows = "1 2 100 4 1 0.15 4 0 0 2 ;\n2 3 100 5 1 0.15 4 0 0 1 ;\n3 4 100 7 1 0.15 4 0 0 2 ;\n"
    (tmp_path / "net.tntp").write_text(rows)
    (tmp_path / "trips.csv").write_text("o,d,trips\n1,4,10\n")
    scheme = {"name": "a", "links": {"where": {"link_type": 2}}, "per": "length"}
    schemes = [{**scheme, "profile": [3]}]
    network = {"links": "net.tntp", "demand": "trips.csv"}
    store = solve(network, alpha=0, schemes=schemes, store={"flows": True})
    assert column(export(store, "flows", "--scheme", "a"), "link_toll") == [12, 0, 21]
    assert column(export(store, "profiles"), "revenue") == [330]
