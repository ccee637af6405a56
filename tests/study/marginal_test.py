"""Tolls that charge each vehicle what it costs others."""

import pytest
from pytest import approx

from program import column, export, summary, tntp, tollsweep, write_study
from town import CENTRE, TURNS

FIRST_BEST = {"name": "first best", "links": "all", "toll": "marginal"}
SPREAD = {"lognormal": {"median": 15, "sigma": 0.5}}


def two_roads(tmp_path, toll=0):
    """Times of 10 + x / 100 and 20, for 1,500 trips."""
    (tmp_path / "links.csv").write_text(
        "link_id,from_node,to_node,free_flow_time,delay,capacity,power,length,toll\n"
        f"a,1,2,10,1,100,1,2,{toll}\nb,1,2,20,0,100,1,5,0\n"
    )
    (tmp_path / "trips.csv").write_text("origin,destination,trips\n1,2,1500\n")
    return {"links": "links.csv", "demand": "trips.csv", "time_unit": "minute"}


@pytest.mark.parametrize("own_toll", [0, 9])
def test_a_vehicle_pays_its_delay_and_its_fumes_and_no_other_toll(solve, tmp_path, own_toll):
    """At 1 a minute, 10 + 4 x / 100 + 2 = 20 + 5 for x lorries of 2 pce."""
    lorries = dict(name="lorries", value_of_time=60, pce=2, toll_multiplier=3, external_cost=1)
    network = two_roads(tmp_path, own_toll)
    store = solve(network, alpha=0, objective="welfare", classes=[lorries], schemes=[FIRST_BEST])
    flows = export(store, "flows", "--scheme", "first best")
    assert column(flows, "flow") == approx([325, 1175], rel=1e-3)
    assert column(flows, "link_toll") == approx([3.25, 0], abs=0.01)
    assert column(export(store, "optima"), "revenue") == approx([325 * 8.5 + 1175 * 5], rel=1e-3)


def test_sioux_falls_has_its_known_least_travel_time(solve):
    store = solve(tntp("SiouxFalls"), alpha=0, schemes=[FIRST_BEST])
    assert column(export(store, "optima"), "travel_time") == approx([7_194_256], abs=1)


@pytest.mark.parametrize(
    "alpha, cars, model", [(0, 12, {}), (0, SPREAD, {}), (0.05, SPREAD, {"flow_error": 0.005})]
)
def test_no_search_gains_more_and_each_scheme_has_its_share(solve, alpha, cars, model):
    classes = [
        {"name": "cars", "share": 0.9, "value_of_time": cars, "external_cost": 0.02},
        {"name": "lorries", "share": 0.1, "value_of_time": 60, "pce": 2, "external_cost": 0.1},
    ]
    schemes = [FIRST_BEST, {"name": "cordon", "links": {"cordon": CENTRE}, "optimize": {"max": 9}}]
    if cars != SPREAD:
        search = {"max": 9, "starts": 1}
        schemes.append({"name": "all", "links": "all", "toll": "independent", "optimize": search})
    keys = {"objective": "welfare", "classes": classes, "model": model, "schemes": schemes}
    store = solve({**TURNS, "elasticity": -0.4}, alpha=alpha, **keys)
    best, *others = export(store, "optima")
    shares = [benefit / float(best["benefit"]) for benefit in column(others, "benefit")]
    assert column(others, "share_of_first_best") == approx(shares) and max(shares) < 1.001
    assert "% of what marginal tolls on every link would gain" in summary(store)


def test_each_period_has_its_own_and_a_part_of_the_day_is_no_yardstick(solve, tmp_path):
    periods = [{"name": "am", "hours": 1, "share": 0.6}, {"name": "pm", "hours": 2, "share": 0.4}]
    schemes = [{**FIRST_BEST, "periods": ["pm"]}, {"name": "flat", "tolls": {"a": 1}}]
    keys = {"alpha": 0, "objective": "welfare", "periods": periods}
    network = {**two_roads(tmp_path), "demand_scale": 2}
    store = solve(network, schemes=schemes, **keys)
    assert [row["share_of_first_best"] for row in export(store, "optima")] == ["", ""]
    for scheme, flows in (schemes[0], [1000, 1000]), (FIRST_BEST, [500, 1000]):
        rows = export(solve(network, schemes=[scheme], **keys), "flows", "--scheme", "first best")
        assert column(rows[::2], "flow") == approx(flows, rel=1e-3)


@pytest.mark.parametrize("key, value", [("optimize", {"max": 1}), ("per", "trip"), ("cap", 3)])
def test_what_would_alter_them_is_refused(tmp_path, key, value):
    study = write_study(tmp_path / "s.yaml", alpha=0, schemes=[{**FIRST_BEST, key: value}])
    assert f"{key}: marginal tolls" in tollsweep("check", study, status=2).stderr
