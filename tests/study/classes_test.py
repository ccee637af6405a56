"""Tolls in money: classes, values of time and elastic demand."""

import math

import pytest
from pytest import approx

from money import COMMUTERS, LORRIES, OTHERS, three_classes, varied_network
from program import (
    CHAPTER,
    DATA,
    GRID,
    column,
    export,
    flow_error,
    read_csv,
    shared,
    tntp,
    tollsweep,
    write_study,
)

CORDON = {"name": "a", "links": [14, 15, 16]}


def tolled_sioux_falls(solve, classes, **model):
    rows = read_csv(shared("public/siouxfalls_uniform_value_of_time.csv"))
    store = solve(
        tntp("SiouxFalls", time_unit="minute"),
        alpha=0,
        classes=classes,
        model={"tolerance": 1e-10, **model},
        schemes=[{"name": "a", "tolls": {row["link_id"]: float(row["toll"]) for row in rows}}],
    )
    return store, column(export(store, "flows", "--scheme", "a"), "flow"), column(rows, "flow")


def test_three_classes_match_another_solver(solve):
    shares = {8: 0.5, 15: 0.3, 40: 0.2}
    classes = [{"name": f"c{v}", "share": s, "value_of_time": v} for v, s in shares.items()]
    store, flows, _ = tolled_sioux_falls(solve, classes)
    reference = column(read_csv(DATA / "siouxfalls_three_classes_flows.csv"), "flow")
    print(f"flow error {flow_error(flows, reference):.2e}")
    assert flow_error(flows, reference) < 1e-5
    assert column(export(store, "optima"), "revenue") == approx([243_607], abs=3)


def test_uniform_values_of_time_match_a_continuous_solver(solve):
    _, flows, reference = tolled_sioux_falls(solve, [OTHERS])
    print(f"flow error {flow_error(flows, reference):.2e}")
    assert flow_error(flows, reference) < 3e-4


def test_one_elastic_road_has_its_exact_solution(solve, tmp_path):
    (tmp_path / "l.csv").write_text("from,to,free_flow_time,delay,capacity,power\n1,2,10,1,100,1")
    (tmp_path / "d.csv").write_text("o,d,trips\n1,2,1000")
    schemes = [{"name": "a", "tolls": {1: 10}}, {"name": "b", "links": 1, "optimize": {"max": 30}}]
    network = {"links": "l.csv", "demand": "d.csv", "elasticity": -0.5}
    fixed, best = export(solve(network, alpha=0, objective="welfare", schemes=schemes), "optima")
    assert float(fixed["trips"]) == approx(839.2868, abs=1e-4)
    assert column([fixed, best], "benefit") == approx([733.352, 748.337], abs=1e-3)
    assert float(best["toll"]) == approx(8.5809, abs=1e-4)


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.3}])
@pytest.mark.parametrize("alpha, choice", [(0, "clark"), (0.1, "clark"), (0.1, "trees")])
def test_classes_that_are_alike_change_nothing(solve, tmp_path, objective, alpha, choice):
    network = {
        **varied_network(tmp_path, ["bpr"], False),
        "time_unit": "minute",
        "elasticity": -0.4,
    }
    keys = {"alpha": alpha, "objective": objective, "model": {"choice": choice}}
    keys["schemes"] = [{**CORDON, "profile": [0.02, 0.1]}]
    whole = {"name": "whole", "value_of_time": 60}
    halves = [{**whole, "name": name, "share": 0.5} for name in "ab"]
    plain, one, two = (
        export(solve(network, classes=classes, **keys), "profiles")
        for classes in ([], [whole], halves)
    )
    for name in ("benefit", "revenue", "gradient", "trips"):
        assert column(one, name) == approx(column(plain, name), rel=1e-9)
    for split, row in zip(two, plain):
        error = math.hypot(*(float(r["benefit_error"] or 0) for r in (split, row)))
        assert float(split["benefit"]) == approx(float(row["benefit"]), rel=1e-5, abs=3.5 * error)


PLAIN = {"functions": ["bpr"], "own_tolls": False, "preload": 0}
FEATURES = {
    "lognormal": (PLAIN, {}, [COMMUTERS], {}),
    "uniform": (PLAIN, {}, [OTHERS], {}),
    "lorries": (
        PLAIN,
        {},
        [
            {**LORRIES, "share": 0.2, "banned": [7]},
            {"name": "cars", "value_of_time": 15, "share": 0.8},
        ],
        {},
    ),
    "elasticity": (PLAIN, {"elasticity": -1}, [LORRIES], {}),
    "no travel": (PLAIN, {"no_travel_factor": 3}, three_classes([]), {}),
    "conical": ({**PLAIN, "functions": ["conical"]}, {}, [LORRIES], {}),
    "akcelik": ({**PLAIN, "functions": ["akcelik"]}, {}, [LORRIES], {}),
    "preload and own tolls": ({"functions": ["bpr"]}, {}, [LORRIES], {}),
    "by length": (PLAIN, {}, [LORRIES], {"per": "length"}),
    "all": (
        {},
        {"elasticity": -0.3, "demand_scale": 1.2, "capacity_scale": 1.1},
        three_classes([7]),
        {"per": "length", "toll_multiplier": {"others": 0.5}, "links": {"where": {"kind": "A"}}},
    ),
}


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.3}])
@pytest.mark.parametrize("feature", FEATURES)
def test_gradients_match_differences(solve, tmp_path, feature, objective):
    roads, keys, classes, scheme = FEATURES[feature]
    store = solve(
        {**varied_network(tmp_path, **roads), **keys},
        alpha=[0, 0.1],
        objective=objective,
        classes=classes,
        model={"gradient": "both", "tolerance": 1e-13, "difference_step": 1e-5, "quantiles": 4},
        schemes=[{"name": "a", "links": [14, 19], "profile": [0.11, 0.43], **scheme}],
    )
    rows = export(store, "profiles")
    steepest = max(map(abs, column(rows, "gradient")))
    assert column(rows, "gradient") == approx(
        column(rows, "gradient_differences"), abs=1e-5 * steepest
    )


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.3}])
def test_trees_and_routes_agree_with_every_feature(solve, objective):
    network = tntp("SiouxFalls", time_unit="minute", elasticity=-0.3, demand_scale=0.8)
    network.update(delay_function="conical", delay_alpha=4, capacity_scale=1.3)
    scheme = {"name": "a", "links": {"cordon": [10, 16]}, "per": "length", "profile": [0.3]}
    keys = {"alpha": 0.02, "objective": objective, "classes": three_classes([29, 48])}
    keys["schemes"] = [{**scheme, "toll_multiplier": {"others": 0.5}}]
    (trees,) = export(solve(network, model={"choice": "trees"}, **keys), "profiles")
    (routes,) = export(solve(network, model={"choice": "mendell-elston"}, **keys), "profiles")
    assert trees["flow_error"] and not routes["flow_error"]
    print(trees["benefit"], trees["benefit_error"], routes["benefit"])
    assert float(trees["benefit"]) == approx(
        float(routes["benefit"]), abs=3 * float(trees["benefit_error"])
    )
    for name in ("revenue", "trips", "travel_time"):
        assert float(trees[name]) == approx(float(routes[name]), rel=0.005)


@pytest.mark.parametrize("model", [{}, {"choice": "trees", "flow_error": 0.01}])
def test_every_kind_of_toll_is_found_in_money(solve, tmp_path, model):
    search = {"links": [4, 14, 15], "optimize": {"max": 6}}
    store = solve(
        {**varied_network(tmp_path), "elasticity": -0.3},
        alpha=[0, 0.05],
        objective="welfare",
        classes=three_classes([7]),
        model={"quantiles": 3, **model},
        schemes=[
            {**search, "name": "each", "toll": "each"},
            {**search, "name": "uniform", "optimize": {"max": 6, "robust": True}},
            {**search, "name": "best", "toll": "best", "count": 2},
            {**search, "name": "free", "toll": "independent", "optimize": {"max": 6, "starts": 2}},
        ],
    )
    for alpha in "0", "0.05":
        each, uniform, best, free = (
            max(column(export(store, "optima", "--alpha", alpha, "--scheme", name), "benefit"))
            for name in ("each", "uniform", "best", "free")
        )
        assert 0 < each < 1.03 * best and max(uniform, best) < 1.03 * free


def test_a_class_may_bring_its_own_trips_and_an_exempt_one_pays_nothing(solve, tmp_path):
    (tmp_path / "freight.csv").write_text("o,d,trips\n1,5,40\n")
    classes = [COMMUTERS, {**LORRIES, "demand": "freight.csv", "banned": [14]}]
    network = varied_network(tmp_path, own_tolls=False)
    schemes = [{"name": "a", "tolls": {4: 2}, "toll_multiplier": {"commuters": 0}}]
    store = solve(network, alpha=0, classes=classes, schemes=schemes)
    rows = export(store, "classes", "--scheme", "a")
    assert column(rows, "trips") == approx([5600, 40]) and column(rows, "tolls_paid") == approx(
        [0, 240]
    )
    entry = export(store, "flows", "--scheme", "a")[1]
    assert (float(entry["flow"]), float(entry["pce_flow"])) == approx((2215, 2275))


@pytest.mark.parametrize(
    "network, classes, said",
    [
        ({}, [{**OTHERS, "share": 0.6}, {**LORRIES, "share": 0.3}], "classes: the shares"),
        ({}, [{**OTHERS, "value_of_time": 0}], "classes[1].value_of_time"),
        ({}, [{**OTHERS, "value_of_time": {"uniform": [0, 5]}}], "value_of_time.uniform[1]"),
        ({}, [{**OTHERS, "banned": [4]}], "classes[1].banned: this leaves 2175"),
        ({}, [OTHERS, OTHERS], "classes[2].name"),
        ({"elasticity": -6}, [], "network.elasticity"),
        ({"elasticity": -1}, [], "network.elasticity: it cannot be combined"),
    ],
)
def test_bad_input_names_its_key(tmp_path, network, classes, said):
    network = {**CHAPTER, "time_unit": "hour", **network}
    study = write_study(tmp_path / "a.yaml", network, alpha=0, classes=classes)
    assert said in tollsweep("check", study, status=2).stderr


def test_classes_need_the_unit_of_time(tmp_path):
    study = write_study(tmp_path / "a.yaml", GRID, alpha=0, classes=[OTHERS])
    assert "network.time_unit" in tollsweep("check", study, status=2).stderr


def test_monte_carlo_refuses_elastic_demand(tmp_path):
    network = {**GRID, "elasticity": -0.3}
    study = write_study(tmp_path / "a.yaml", network, alpha=1, model={"choice": "monte-carlo"})
    assert "model.choice: monte-carlo draws" in tollsweep("check", study, status=2).stderr


def test_splitting_a_citys_elastic_class_changes_nothing_at_alpha_0(solve):
    """There are then so many choices that the light ones sit rounds out."""
    network = tntp("ChicagoSketch", time_unit="minute", elasticity=-0.3)
    schemes = [{"name": "a", "tolls": {567: 0.5, 801: 0.3}}]
    stores = [
        solve(
            network,
            alpha=0,
            objective="welfare",
            classes=[{"name": str(i), "share": 1 / n, "value_of_time": 15} for i in range(n)],
            schemes=schemes,
        )
        for n in (1, 2)
    ]
    one, two = (export(store, "optima")[0] for store in stores)
    assert float(two["benefit"]) == approx(float(one["benefit"]), rel=0.005)
    assert float(two["trips_change"]) == approx(float(one["trips_change"]), rel=0.005)
    whole, split = (column(export(store, "flows"), "flow") for store in stores)
    assert flow_error(split, whole) < 1e-4
