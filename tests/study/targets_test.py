"""Tolls that hold links to a target."""

import pytest
from pytest import approx

from program import column, export, summary, tntp
from town import CENTRE, METHODS, TOWN, TURNS

SPREAD = {"name": "cars", "share": 1, "value_of_time": {"lognormal": {"median": 15, "sigma": 0.6}}}
RADIALS = {"where": {"link_type": "radial"}}


def target(links, goal, top=50, **more):
    search = {"optimize": {"max": top}, **more}
    return {"name": "held", "links": links, "toll": "target", "target": goal, **search}


def assert_least_tolls(store, top, allowance, low=0):
    """Each link is at its ceiling, or under it at the least toll, or over it at the highest."""
    assert column(export(store, "optima"), "converged") == [1]
    tolls = {row["link_id"]: float(row["toll"]) for row in export(store, "tolls")}
    rows = export(store, "requirements")
    assert len(rows) == len(tolls)
    for row in rows:
        toll, excess = tolls[row["link_id"]], float(row["value"]) / float(row["bound"]) - 1
        assert toll == top or (excess < allowance and row["met"] == "1")
        assert toll == low or excess > -allowance
        assert row["met"] == "0" or excess < allowance
    return list(tolls.values())


@pytest.fixture
def lanes(tmp_path):
    (tmp_path / "links.csv").write_text(
        "link_id,from_node,to_node,free_flow_time,capacity,length\n"
        "express,1,2,10,1800,10\nfree,1,2,10,5400,10\n"
    )
    (tmp_path / "trips.csv").write_text("origin,destination,trips\n1,2,9000\n")
    files = {"links": str(tmp_path / "links.csv"), "demand": str(tmp_path / "trips.csv")}
    return {**files, "delay_alpha": 0.15, "delay_beta": 4, "time_unit": "minute"}


@pytest.mark.parametrize(
    "keys, toll, within",
    [
        ({"alpha": 0}, 5.148, 2e-4),
        ({"alpha": 0.04}, 7.961, 2e-4),
        ({"alpha": 0.04, "model": {"choice": "trees"}}, 7.961, 0.01),
        ({"alpha": 0, "classes": [SPREAD]}, 2.337, 0.01),
    ],
)
def test_an_express_lane_is_held_by_the_known_toll(solve, lanes, keys, toll, within):
    store = solve(lanes, schemes=[target(["express"], {"volume_capacity": 0.8})], **keys)
    assert assert_least_tolls(store, 50, 0.01) == [approx(toll, rel=within)]


@pytest.mark.parametrize("goal", [{"flow": 1440}, {"speed": 60 / (1 + 0.15 * 0.8**4)}])
def test_a_flow_or_a_speed_says_the_same(solve, lanes, goal):
    store = solve(lanes, alpha=0, schemes=[target(["express"], goal, per="length")])
    assert column(export(store, "tolls"), "toll") == [approx(0.5148, rel=1e-3)]


@pytest.mark.parametrize("goal, top", [({"volume_capacity": 0.8}, 2), ({"speed": 70}, 50)])
def test_a_link_that_no_toll_holds_is_named(solve, lanes, goal, top):
    store = solve(lanes, alpha=0, schemes=[target(["express"], goal, top)])
    (optimum,) = export(store, "optima")
    assert (optimum["feasible"], optimum["converged"]) == ("0", "1")
    assert column(export(store, "tolls"), "toll") == [top]
    assert column(export(store, "requirements"), "met") == [0]
    said = summary(store)
    assert f"No toll up to {top} holds 1 link to the target: express" in said


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("rules", ["plain", "all"])
def test_many_links_are_held_at_once(solve, method, rules):
    network, keys, tariff = TOWN, {}, {}
    if rules == "all":
        network = {**TURNS, "elasticity": -0.4}
        keys = {"classes": [{"name": "cars", "share": 1, "value_of_time": 15}]}
        tariff = {"cap": 6}
    scheme = target(RADIALS, {"volume_capacity": 1.05 if rules == "plain" else 0.9}, 30, **tariff)
    store = solve(network, schemes=[scheme], **METHODS[method], **keys)
    tolls = assert_least_tolls(store, 30, 0.02 if method == "trees" else 1e-3)
    assert sum(0 < toll < 30 for toll in tolls) > 2 and 0 in tolls


@pytest.mark.parametrize("method", ["wardrop", "trees"])
def test_a_cordon_that_trips_must_cross_ends_at_max_however_high(solve, method):
    scheme = target({"cordon": CENTRE}, {"volume_capacity": 0.8}, 10_000)
    store = solve(TOWN, schemes=[scheme], **METHODS[method])
    assert max(assert_least_tolls(store, 10_000, 0.02)) == 10_000


def test_the_worst_link_of_a_group_sets_its_level(solve):
    inner = {"touching": CENTRE}
    scheme = target(inner, {"volume_capacity": 0.9}, 60, group_by="link_type")
    store = solve({**TOWN, "elasticity": -0.4}, alpha=0, schemes=[scheme])
    tolls = {row["link_id"]: float(row["toll"]) for row in export(store, "tolls")}
    assert len(set(tolls.values())) == 2 and max(tolls.values()) > 0
    for level in set(tolls.values()):
        own = [row for row in export(store, "requirements") if tolls[row["link_id"]] == level]
        worst = max(column(own, "value"))
        assert worst == approx(0.9, rel=1e-3) if level > 0 else worst < 0.9


@pytest.mark.parametrize("alpha, tolled, revenue", [(0.05, 99, 766_500), (0, 115, 979_000)])
def test_chicagos_freeways_are_held_to_capacity(solve, alpha, tolled, revenue):
    scheme = target({"where": {"link_type": 2}}, {"volume_capacity": 1}, 20)
    store = solve(tntp("ChicagoSketch"), alpha=alpha, schemes=[scheme])
    tolls = assert_least_tolls(store, 20, 0.01)
    assert len(tolls) == 358 and sum(toll > 0 for toll in tolls) == approx(tolled, abs=5)
    assert column(export(store, "optima"), "revenue") == [approx(revenue, rel=0.02)]
