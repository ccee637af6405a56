"""The search for where a line should go."""

import itertools
import json
import os
import random
import re

import pytest
from pytest import approx

from counted import write_rows
from program import (
    JOBS,
    PROGRAM,
    THOROUGH,
    column,
    export,
    mpirun,
    read_csv,
    shared,
    started,
    summary,
    tasks_done,
    tntp,
    tollsweep,
    wait_until,
    write_study,
)
from town import TURNS

WELFARE = {"alpha": 0, "objective": "welfare"}
TOWN = {**TURNS, "elasticity": -0.4, "nodes": str(JOBS / "town/nodes.csv")}
INNER = ["C", *(way + ring for way in "N NE E SE S SW W NW".split() for ring in "12")]


def sought(around, within=None, rule="cordon", optimize=(), **more):
    area = {"around": around, **({"within": within} if within else {})}
    return {"name": "a", "links": {rule: area}, "optimize": {"max": 30, **dict(optimize)}, **more}


def nodes_of(store):
    return [row["node_id"] for row in export(store, "areas")]


def is_one_piece(nodes, roads):
    reached, nodes = set(list(nodes)[:1]), set(nodes)
    while more := {b for a, b in roads if a in reached and b in nodes} - reached:
        reached |= more
    return reached == nodes


def roads_of(store):
    ends = {(row["from_node"], row["to_node"]) for row in export(store, "links")}
    return ends | {(b, a) for a, b in ends}


@pytest.mark.parametrize(
    "name, most", [("best", {}), ("best with at most 7 links", {"max_links": 7})]
)
def test_both_sioux_falls_optima_are_found_in_300_areas(solve, name, most):
    (row,) = [row for row in read_csv(shared("reference/areas.csv")) if row["area"] == name]
    scheme = sought([10], [4, 5, 8, 9, 10, 11, 14, 15, 16, 17, 19, 22, 23], optimize=most)
    store = solve(tntp("SiouxFalls", elasticity=-0.3), schemes=[scheme], **WELFARE)
    assert column(export(store, "optima"), "benefit") == approx([float(row["benefit"])], rel=5e-3)
    assert set(nodes_of(store)) == set(row["nodes"].split())
    assert sum("search step" in row["task"] for row in export(store, "timings")) <= 300
    assert "over the area that was given, whose best is 119,000" in summary(store)


def random_town(folder, seed):
    """A grid of 4 by 4 with some roads missing, and trips that crowd it."""
    rng = random.Random(seed)
    nodes = [f"{x}{y}" for x in "abcd" for y in range(4)]
    roads = [(a, b) for a in nodes for b in nodes if nodes.index(b) - nodes.index(a) == 4]
    roads += [(a, b) for a, b in zip(nodes, nodes[1:]) if a[0] == b[0]]
    for road in rng.sample(roads, 3):
        rest = [each for each in roads if each != road]
        roads = rest if is_one_piece(nodes, rest + [each[::-1] for each in rest]) else roads
    roads += [road[::-1] for road in roads]
    links = [(*road, rng.uniform(1, 4), rng.uniform(200, 900), 0.5, 4) for road in roads]
    zones = rng.sample(nodes, 8)
    cells = [(a, b, rng.uniform(10, 150)) for a in zones for b in zones if a != b]
    header = "from_node to_node free_flow_time capacity b power"
    network = {
        "links": write_rows(folder / "links.csv", header, links),
        "demand": write_rows(folder / "trips.csv", "origin destination trips", cells),
        "elasticity": -0.3,
    }
    ways = {zone: [b for a, b in roads if a == zone] for zone in zones}
    return network, nodes, roads, {zone: own[0] for zone, own in ways.items() if len(own) == 1}


def test_it_comes_within_2_percent_of_trying_every_area(solve, tmp_path):
    count = int(os.environ.get("TOLLSWEEP_NETWORKS", 3 if THOROUGH else 1))
    misses = []
    for seed in range(count):
        network, nodes, roads, hosts = random_town(tmp_path, seed)
        free = [node for node in nodes if node[0] != "d" and node not in ("b1", *hosts)]
        areas = [
            area
            for size in range(len(free) + 1)
            for some in itertools.combinations(free, size)
            for area in [{node for node in nodes if hosts.get(node, node) in ("b1", *some)}]
            if is_one_piece(area, roads) and is_one_piece(set(nodes) - area, roads)
        ]
        rule = ("cordon", "boundary", "touching")[seed % 3]
        schemes = [sought(["b1"], ["b1", *free], rule)] + [
            {"name": f"n{number}", "links": {rule: sorted(area)}, "optimize": {"max": 30}}
            for number, area in enumerate(areas)
        ]
        store = solve(network, schemes=schemes, model={"tolerance": 1e-7}, **WELFARE)
        found, *every = column(export(store, "optima"), "benefit")
        assert set(nodes_of(store)) in areas
        assert found >= max(every[0], every[-1]) - 1e-3 * max(every)
        misses += [seed] * (found < 0.98 * max(every))
    assert len(misses) <= count // 20


DAY = [{"name": "am", "hours": 1, "share": 0.55}, {"name": "pm", "hours": 2, "share": 0.45}]
CASES = {
    "trees": ({}, {"alpha": 0.05, "model": {"flow_error": 0.02}}),
    "licence": ({"rule": "touching", "per": "trip"}, {}),
    "distance": ({"rule": "inside", "per": "length", "optimize": {"max_links": 8}}, {}),
    "costs": ({"rule": "boundary", "collection_cost": {"per_link": 100}}, {}),
    "brief": ({"optimize": {"require": [{"revenue_change": {"max": 9000}}]}}, {}),
    "day": ({"by_period": True}, {"periods": DAY}),
}


@pytest.mark.parametrize("case", CASES)
def test_the_polygon_given_back_tolls_the_same_links_for_the_same_benefit(solve, tmp_path, case):
    own, keys = CASES[case]
    scheme = sought(["C"], INNER[:7] + ["S1", "W1"], **own)
    keys = {**WELFARE, "scenarios": [{"name": "more", "demand_scale": 1.1}], **keys}
    network = {**TOWN, "demand_scale": 2 if case == "day" else 1}
    store = solve(network, schemes=[scheme], **keys)
    area, roads = set(nodes_of(store)), roads_of(store)
    assert is_one_piece(area, roads) and is_one_piece({a for a, _ in roads} - area, roads)
    polygon = tmp_path / "area.geojson"
    polygon.write_text(tollsweep("export", store, "areas", "--format", "geojson").stdout)
    scheme["links"] = {own.get("rule", "cordon"): str(polygon)}
    most = scheme["optimize"].pop("max_links", 99)
    found = export(store, "optima")
    given = export(solve(network, schemes=[scheme], **keys), "optima")
    assert found == given and len(found[0]["links"].split()) <= most
    assert float(found[0]["benefit"]) > 0 and found[0]["feasible"] == "1"


def test_ranks_and_a_kill_change_nothing(solve, tmp_path):
    keys = {"alpha": 0.05, "model": {"flow_error": 0.02}, "schemes": [sought(["C"], INNER[:7])]}
    store, other = solve(TOWN, objective="welfare", **keys), tmp_path / "other.h5"
    with started(PROGRAM, "run", store.with_suffix(".yaml"), "-o", other, "--threads", 1):
        wait_until(lambda: tasks_done(other) > 0)
    tollsweep("run", store.with_suffix(".yaml"), "-o", other, "--resume", launcher=mpirun(2))
    for table in "optima", "areas", "area_front":
        assert export(other, table) == export(store, table) != []


def test_pieces_are_joined_and_the_report_draws_the_area(solve, tmp_path):
    store = solve(TOWN, schemes=[sought(["N1", "S1"], ["N1", "C", "S1", "E1"])], **WELFARE)
    assert {"N1", "C", "S1"} <= set(nodes_of(store))
    front = export(store, "area_front")
    assert max(column(front, "benefit")) == approx(column(export(store, "optima"), "benefit")[0])
    tollsweep("report", store, "-o", tmp_path / "report")
    page = (tmp_path / "report/index.html").read_text()
    assert "a: the area found" in page and "benefit by the number of tolled links" in page


def test_the_map_tells_the_nodes_that_join_the_pieces_from_those_given(solve, tmp_path):
    store = solve(TOWN, schemes=[sought(["N2", "S2"], ["N2", "N1", "C", "S1", "S2"])], **WELFARE)
    copier = tmp_path / "copier"  # Stands in for the drawing, and keeps what it is handed.
    copier.write_text('#!/bin/sh\ncp "$2/area_links.csv" "$3"\n')
    copier.chmod(0o755)
    tollsweep("report", store, "-o", tmp_path / "report", env={"TOLLSWEEP_PYTHON": str(copier)})
    links, ends = export(store, "links"), {"given": set(), "found": set(), "tolled": set()}
    for row in read_csv(tmp_path / "report/area_links.csv"):
        ends[row["part"]] |= {links[int(row["link"])][end] for end in ("from_node", "to_node")}
    assert ends["given"] == {"N2", "N1", "S1", "S2"} and ends["found"] == {"N1", "C", "S1"}


def test_an_area_that_does_not_pay_charges_nothing(solve):
    scheme = sought(["C"], INNER[:4], collection_cost={"per_link": 1e6})
    assert "no toll does better than none" in summary(solve(TOWN, schemes=[scheme], **WELFARE))


def line_with_a_spur(folder, cells):
    ways = [("z", "a"), ("a", "b"), ("b", "c"), ("c", "d"), ("d", "y"), ("b", "x")]
    links = [(*road, 1, 1, 100, 2) for way in ways for road in (way, way[::-1])]
    header = "from_node to_node free_flow_time delay capacity power"
    return {
        "links": write_rows(folder / "links.csv", header, links),
        "demand": write_rows(folder / "trips.csv", "origin destination trips", cells),
        "elasticity": -1,
    }


def test_the_area_is_measured_against_the_very_nodes_that_were_given(solve, tmp_path):
    """A cordon round b alone also charges the trips that leave the spur."""
    network = line_with_a_spur(tmp_path, [("y", "z", 100), ("x", "y", 100)])
    plain = {"name": "plain", "links": {"cordon": ["b"]}, "optimize": {"max": 30}}
    store = solve(network, schemes=[sought(["b"], ["a", "b"]), plain], **WELFARE)
    found, given = column(export(store, "optima"), "benefit")
    told = re.search(r"was given gains more, ([\d.]+), but", summary(store))
    assert float(told[1]) == approx(given, rel=0.01) and given > 1.1 * found


def test_a_zone_goes_with_its_node_and_no_coordinates_are_needed(solve, tmp_path):
    network = line_with_a_spur(tmp_path, [("y", "z", 100), ("y", "x", 100)])
    store = solve(network, schemes=[sought(["a"], ["a", "b"])], **WELFARE)
    assert set(nodes_of(store)) == set("zabx")
    said = tollsweep("export", store, "areas", "--format", "geojson", status=2).stderr
    assert "no coordinates" in said


@pytest.mark.parametrize(
    "scheme, words",
    [
        (sought(["C", "N2"], ["C", "N1"]), "inside `within`, which lacks 1 node of it: N2"),
        (sought(["N1", "S1"], ["N1", "S1"]), "no area holds all of `around` in one piece"),
        (sought(["C"], INNER, optimize={"max_links": 7}), "the fewest are 8"),
        (sought(["C"], ["C"], "inside"), "no area that this allows has a link"),
        (sought(["C"], profile=[1]), "a profile needs links that are known"),
        (sought(["C"], toll="each"), "an area is sought with one level"),
        ({**sought(["C"]), "links": [{"cordon": {"around": "C"}}, "C-N1"]}, "only as all of"),
        ({**sought(["C"], optimize={"max_links": 7}), "links": "all"}, "this goes with an area"),
    ],
)
def test_bad_input_names_its_cause(tmp_path, scheme, words):
    study = write_study(tmp_path / "s.yaml", TOWN, alpha=0, schemes=[scheme])
    assert words in tollsweep("check", study, status=2).stderr


def test_the_polygon_of_a_single_node_holds_no_other(solve):
    store = solve(TOWN, schemes=[sought(["NW3"], ["NW3"])], **WELFARE)
    text = tollsweep("export", store, "areas", "--format", "geojson").stdout
    (area,) = json.loads(text)["features"]
    assert area["geometry"]["type"] == "Polygon" and area["properties"]["misplaced_nodes"] == 0
