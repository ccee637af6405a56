"""At alpha 0, classes that are torn between two routes split in the same proportion."""

import pytest
from pytest import approx

from cases import run_case
from program import column, export, summary, tntp
from random_networks import SEEDS, random_study_in_money
from town import CENTRE, TURNS

CARS = {"name": "cars", "share": 0.8, "value_of_time": 15, "external_cost": 0.02}
LORRIES = {"name": "lorries", "share": 0.2, "value_of_time": 40, "external_cost": 0.3, "pce": 2}
TOTALS = "benefit revenue travel_time trips distance_change external_cost_change".split()


def reordered_and_split(classes):
    first, *rest = classes
    part = {**first, "name": "part", "share": 0.3 * first["share"]}
    return classes[::-1], [part, *rest, {**first, "share": 0.7 * first["share"]}]


def assert_same_results(store, other, rel=1e-5):
    """To that share of the no-toll objective, or of the largest flow."""
    (size,) = {abs(value) for value in column(export(store, "baselines"), "objective")[:1]}
    rows = [export(each, "optima") for each in (store, other)]
    for name in TOTALS:
        assert column(rows[1], name) == approx(column(rows[0], name), rel=rel, abs=rel * size), name
    flows = [column(export(each, "flows"), "flow") for each in (store, other)]
    assert flows[1] == approx(flows[0], abs=10 * rel * max(flows[0]))
    accounts = [
        [row for row in export(each, "classes") if row["class"] == "lorries"]
        for each in (store, other)
    ]
    for name in "trips", "travel_time", "tolls_paid":
        assert column(accounts[1], name) == approx(column(accounts[0], name), abs=rel * size), name


def parallel_roads(folder, roads, **more):
    """Each is its free-flow time, its delay at 1,000 and its length."""
    rows = [f"{n},A,B,{time},{delay},1000,1,{km}" for n, (time, delay, km) in enumerate(roads, 1)]
    header = "link_id,from_node,to_node,free_flow_time,delay,capacity,power,length"
    (folder / "links.csv").write_text("\n".join([header, *rows]))
    (folder / "trips.csv").write_text("origin,destination,trips\nA,B,2000\n")
    return {"links": "links.csv", "demand": "trips.csv", "time_unit": "minute", **more}


@pytest.mark.parametrize("swapped", [False, True])
def test_two_classes_on_two_roads_have_the_closed_form(tmp_path, swapped):
    cars = "  - {name: cars, share: 0.8, value_of_time: 15, external_cost: 0.02}\n"
    changes = [(cars, ""), ("schemes:", cars + "schemes:")] if swapped else []
    run = run_case("class-order-changes-benefit", tmp_path, changes)
    assert column(export(run.store, "baselines"), "objective") == [approx(-14115)]
    assert column(run.optima, "toll") == approx([0.9833, 0], abs=1e-4)
    assert column(run.optima, "benefit") == approx([871.74, 0], abs=0.01)


def test_a_toll_that_only_sorts_the_classes_can_be_levied_and_is_called_so(solve, tmp_path):
    """The least toll on the shorter road sends the lorries there, and more only holds others up."""
    lorries = {**LORRIES, "pce": 1, "value_of_time": 20}
    keys = {"alpha": 0, "objective": "welfare", "classes": [CARS, lorries]}
    network = parallel_roads(tmp_path, [(12, 6, 5), (10, 10, 5.5)])
    kinds = [{"name": kind, "toll": kind} for kind in ("uniform", "independent")]
    store = solve(
        network, **keys, schemes=[{**kind, "links": [1], "optimize": {"max": 5}} for kind in kinds]
    )
    gain = (400 - 225) * 0.5 * (0.3 - 0.02)
    assert column(export(store, "optima"), "benefit") == approx([gain] * 2, rel=0.1)
    assert summary(store).count("gains only by sorting the classes") == 2
    tolls = export(store, "tolls")
    fixed = [{"name": row["scheme"], "tolls": {1: float(row["toll"])}} for row in tolls]
    again = export(solve(network, **keys, schemes=fixed), "optima")
    assert column(again, "benefit") == approx(column(export(store, "optima"), "benefit"), rel=1e-3)


@pytest.mark.parametrize(
    "roads, more, shares",
    [
        ([(10, 10, 5), (12, 6, 15), (11, 9, 2)], {}, (0.8, 0.2)),
        ([(10, 10, 5), (10, 10, 15)], {}, (2 / 3, 1 / 3)),  # Each class just fills one road.
        ([(10, 10, 5), (12, 6, 15)], {"no_travel_factor": 1.6}, (0.8, 0.2)),
    ],
)
def test_on_parallel_roads_alpha_0_is_the_limit_of_small_alphas(
    solve, tmp_path, roads, more, shares
):
    classes = [{**users, "share": share} for users, share in zip((CARS, LORRIES), shares)]
    store = solve(
        parallel_roads(tmp_path, roads, **more),
        alpha=[0, 1e-6],
        objective="welfare",
        classes=classes,
        schemes=[{"name": "a", "tolls": {1: 0.5}}],
    )
    for table, name in ("flows", "flow"), ("classes", "trips"), ("optima", "objective"):
        wardrop, probit = (column(export(store, table, "--alpha", a), name) for a in ("0", "1e-6"))
        assert wardrop == approx(probit, rel=2e-3 if name == "objective" else 0.01, abs=3), name


@pytest.mark.parametrize("seed", SEEDS)
def test_the_order_of_classes_and_splitting_one_change_nothing(solve, tmp_path, seed):
    study, links = random_study_in_money(tmp_path, seed)
    costs = {"collection_cost": {"per_link": 5, "per_payment": 0.02}}
    tolls = dict.fromkeys(links[:2], 0.6)
    study["schemes"] = [
        {"name": "plain", "tolls": tolls},
        {"name": "billed", "tolls": tolls, "per": "trip", **costs},
        {"name": "capped", "tolls": dict.fromkeys(links, 0.2), "per": "length", "cap": 1.5},
    ]
    store = solve(**study)
    for classes in reordered_and_split(study.pop("classes")):
        assert_same_results(store, solve(**study, classes=classes))


@pytest.mark.parametrize("harm", [True, False])
@pytest.mark.parametrize("town", [True, False])
def test_nor_do_they_change_a_citys_results(solve, town, harm):
    """Without harm, a search leaves the ties alone until it ends."""
    network = {**(TURNS if town else tntp("SiouxFalls", time_unit="minute")), "elasticity": -0.3}
    vans = {"name": "vans", "share": 0.3, "value_of_time": 8, "external_cost": 0.05}
    classes = [{**CARS, "share": 0.5}, vans, LORRIES]
    classes = classes if harm else [{**users, "external_cost": 0} for users in classes]
    scheme = {"name": "a", "links": {"cordon": CENTRE if town else [10, 16, 17]}}
    keys = {"alpha": 0, "objective": "welfare", "schemes": [{**scheme, "optimize": {"max": 0.5}}]}
    store = solve(network, classes=classes, **keys)
    assert column(export(store, "optima"), "toll") == [0.5]
    for others in reordered_and_split(classes):
        assert_same_results(store, solve(network, classes=others, **keys))


@pytest.mark.parametrize("demand", [{}, {"elasticity": -0.3}, {"no_travel_factor": 2}])
def test_the_slope_allows_for_all_who_make_way_in_a_tie(solve, demand):
    levels = {"from": 0.9999, "to": 1.0001, "points": 3}
    store = solve(
        tntp("SiouxFalls", time_unit="minute", **demand),
        alpha=0,
        objective="welfare",
        model={"tolerance": 1e-13},
        classes=[CARS, LORRIES],
        schemes=[{"name": "a", "links": {"cordon": [10]}, "profile": levels}],
    )
    rows = export(store, "profiles")
    low, _, high = column(rows, "benefit")
    assert column(rows, "gradient")[1] == approx((high - low) / 2e-4, rel=1e-4)
