"""Optima under requirements, and the costs of a scheme."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize

from program import CHAPTER, column, export, summary, thorough, tollsweep, write_study
from town import CENTRE, METHODS, TOWN, TURNS, small_network

CARS = {"name": "cars", "share": 1, "value_of_time": 60}
CORDON = {"cordon": CENTRE}
ELASTIC = {**TOWN, "elasticity": -0.4}
WELFARE = {"objective": "welfare", "classes": [{**CARS, "value_of_time": 15}]}
COARSE = {"alpha": 0.05, "model": {"choice": "trees", "flow_error": 0.01}}


def scheme(links, *require, top=30, **more):
    search = {"max": top, **({"require": list(require)} if require else {})}
    return {"name": "s", "links": links, "optimize": search, **more}


def figures(store, table="optima", at=0):
    row = export(store, table)[at]
    words = ("scheme", "links", "scenario", "requirement", "link_id", "kind", "class")
    return {name: float(text or "nan") for name, text in row.items() if name not in words}


@pytest.fixture
def road(solve, tmp_path):
    """Solves a scheme on one road with elastic demand."""
    network = small_network(
        tmp_path, ["a 1 2 10 0.01"], ["1 2 1000"], elasticity=-0.5, time_unit="minute"
    )

    def run(entry, cars=CARS, **keys):
        keys = {"objective": "welfare", **keys}
        return solve(network, alpha=0, classes=[cars], schemes=[entry], **keys)

    return run


@pytest.mark.parametrize("kind", ["uniform", "each", "independent", "best"])
def test_a_revenue_floor_raises_the_toll_at_a_known_price(road, kind):
    more = {"count": 1} if kind == "best" else {}
    store = road(scheme(["a"], {"revenue_change": {"min": 12000}}, toll=kind, **more))
    assert column(export(store, "tolls"), "toll") == [approx(15.467, abs=3e-3)]
    assert figures(store)["benefit"] == approx(443.92, abs=0.2) and figures(store)["feasible"] == 1
    floor = figures(store, "requirements")
    assert floor["shadow_price"] == approx(0.1312, abs=2e-4) and floor["met"] == 1


def test_a_ceiling_on_flow_and_an_external_cost_move_the_toll(road):
    store = road(scheme(["a"], {"flow": {"max": 800}, "links": ["a"]}))
    assert figures(store)["toll"] == approx(13.25, abs=2e-3)
    best = figures(road(scheme(["a"]), {**CARS, "external_cost": 3}))
    assert (best["toll"], best["benefit"]) == approx((11.237, 1226.40), abs=5e-3)
    assert best["external_cost_change"] == approx(3 * best["distance_change"])
    assert best["distance_change"] == approx(best["trips_change"])


@pytest.mark.parametrize("kind", ["uniform", "independent"])
def test_where_nothing_is_feasible_the_nearest_design_says_so(road, kind):
    store = road(scheme(["a"], {"revenue_change": {"min": 1e6}}, top=20, toll=kind))
    assert column(export(store, "tolls"), "toll") == [approx(20)]
    assert figures(store)["feasible"] == 0
    floor = figures(store, "requirements")
    assert floor["met"] == 0 and np.isnan(floor["shadow_price"])
    assert "This is the nearest, and fails revenue_change of at least 1000000" in summary(store)


def test_a_narrow_band_is_found_in_a_range_far_too_wide(road):
    store = road(scheme(["a"], {"flow": {"min": 799, "max": 800}, "links": ["a"]}, top=1e6))
    assert figures(store)["toll"] == approx(13.25, abs=2e-3)


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.5}])
def test_collection_costs_come_off_the_benefit(road, objective):
    fixed = {"name": "s", "tolls": {"a": 5}}
    free = figures(road(fixed, objective=objective))
    costs = {"per_link": 40, "per_payment": 0.1}
    paid = figures(road({**fixed, "collection_cost": costs}, objective=objective))
    assert paid["collection_cost"] == approx(40 + 0.1 * paid["revenue"] / 5)
    assert paid["benefit"] == approx(free["benefit"] - paid["collection_cost"])


def test_a_toll_that_cannot_pay_for_its_gantry_is_not_levied(road):
    best = figures(road(scheme(["a"], collection_cost={"per_link": 5000})))
    assert (best["toll"], best["benefit"], best["collection_cost"]) == (0, 0, 0)


def test_a_cost_per_link_decides_how_many_pay_best(solve):
    entry = scheme([1, 4, 7, 15, 21], top=1, toll="best", count=3)
    gains = column(export(solve(alpha=0.3, schemes=[entry]), "optima"), "benefit")
    cost = (gains[2] - gains[0]) / 2
    store = solve(alpha=0.3, schemes=[{**entry, "collection_cost": {"per_link": cost}}])
    net = column(export(store, "optima"), "benefit")
    assert net[:2] == approx([gains[0] - cost, gains[1] - 2 * cost], rel=1e-5)
    assert max(net) == approx(net[1], rel=1e-6) and "2 toll points pay best" in summary(store)


@pytest.mark.parametrize("method", ["wardrop", "routes"])
def test_the_slope_includes_the_costs(solve, method):
    cars = {**CARS, "value_of_time": 15, "external_cost": 0.2}
    curve = {"profile": {"from": 0.7299, "to": 0.7301, "points": 3}}
    entry = {"name": "s", "links": CORDON, "collection_cost": {"per_payment": 0.3}, **curve}
    store = solve(ELASTIC, objective="welfare", classes=[cars], schemes=[entry], **METHODS[method])
    rows = export(store, "profiles")
    low, _, high = column(rows, "benefit")
    assert column(rows, "gradient")[1] == approx((high - low) / 2e-4, rel=1e-4)


@pytest.mark.parametrize("method", ["wardrop", "trees"])
def test_a_capped_charge_meets_a_limit_on_one_class(solve, method):
    classes = [{**CARS, "share": 0.8, "value_of_time": 15}, {**CARS, "name": "vans", "share": 0.2}]
    limit = {"surplus_change": {"min": -1000}, "class": "cars"}
    entry = scheme({"touching": CENTRE}, limit, top=2, per="length", cap=2)
    keys = {"objective": "welfare", "classes": classes, "schemes": [entry], **METHODS[method]}
    store = solve({**TURNS, "elasticity": -0.4}, **keys)
    cars = [row for row in export(store, "classes") if row["scheme"] and row["class"] == "cars"]
    floor = figures(store, "requirements")
    assert column(cars, "surplus_change") == [approx(floor["value"], rel=1e-6)]
    assert floor["value"] == approx(-1000, rel=0.02 if method == "trees" else 1e-4)
    assert floor["met"] == 1 and floor["shadow_price"] > 0
    assert ("within two standard errors" in summary(store)) == (method == "trees")


def test_links_of_a_group_share_an_independent_level(solve):
    entry = scheme({"touching": CENTRE}, top=3, toll="independent", group_by="link_type")
    store = solve(ELASTIC, **COARSE, schemes=[entry], **WELFARE)
    assert len(set(column(export(store, "tolls"), "toll"))) == 2
    uniform = solve(ELASTIC, **COARSE, schemes=[scheme({"touching": CENTRE}, top=3)], **WELFARE)
    assert figures(store)["benefit"] > figures(uniform)["benefit"]


@thorough
def test_with_trees_several_tolls_have_the_price_that_differences_give(solve):
    def under(revenue):
        links = ["N2-N1", "E2-E1", "NE2-NE1"]
        entry = scheme(links, {"revenue_change": {"min": revenue}}, top=4, toll="independent")
        entry["optimize"]["starts"] = 2
        return solve(ELASTIC, **METHODS["trees"], schemes=[entry], **WELFARE)

    loss = figures(under(2300))["benefit"] - figures(under(2500))["benefit"]
    floor = figures(under(2400), "requirements")
    assert floor["value"] == approx(2400, abs=6 * floor["value_error"] + 1)
    assert loss > 0 and floor["shadow_price"] == approx(loss / 200, rel=0.25)


def test_outcomes_say_where_a_kept_design_fails(road):
    scenarios = [{"name": "demand", "demand_scale": [0.9, 1.1]}]
    store = road(scheme(["a"], {"revenue_change": {"min": 12000}}), scenarios=scenarios)
    rows = [row for row in export(store, "outcomes") if row["design"] == "base"]
    feasible = {row["scenario"]: row["feasible"] for row in rows}
    assert (feasible["demand/1"], feasible["demand/2"]) == ("0", "1")
    assert "That design fails a requirement in 1 of the 2 scenarios" in summary(store)


def test_two_binding_requirements_match_slsqp_and_their_prices_match_differences(solve):
    links = ["7", "15", "21"]
    keys = {"alpha": 1, "objective": "welfare", "model": {"tolerance": 1e-11}}
    seen = {}

    def evaluate(tolls):
        """The benefit, the revenue and the flow on link 7."""
        if tuple(tolls) not in seen:
            fixed = {"name": "s", "tolls": dict(zip(links, np.maximum(tolls, 0)))}
            store = solve(schemes=[fixed], **keys)
            flows = [row for row in export(store, "flows") if row["scheme"]]
            flow = next(float(row["flow"]) for row in flows if row["link_id"] == "7")
            best = figures(store)
            seen[tuple(tolls)] = np.array([best["benefit"], best["revenue_change"], flow])
        return seen[tuple(tolls)]

    def optimum(*require):
        return solve(schemes=[scheme(links, *require, top=1, toll="independent")], **keys)

    def under(revenue, flow):
        return optimum({"revenue_change": {"min": revenue}}, {"flow": {"min": flow}, "links": [7]})

    free = np.array(column(export(optimum(), "tolls"), "toll"))
    bounds = evaluate(free)[1:] * [1.3, 1.01]
    store = under(*bounds)
    rival = minimize(
        lambda tolls: -evaluate(tolls / 100)[0] / evaluate(free)[0],
        100 * free,
        method="SLSQP",
        bounds=[(0, 100)] * 3,
        constraints={"type": "ineq", "fun": lambda tolls: evaluate(tolls / 100)[1:] / bounds - 1},
        options={"eps": 1e-5, "ftol": 1e-8, "maxiter": 30},
    )
    ours = evaluate(column(export(store, "tolls"), "toll"))
    assert rival.success and ours[0] >= evaluate(rival.x / 100)[0] * (1 - 1e-4)
    assert ours[1:] == approx(bounds, rel=1e-4)
    for price, step in zip(column(export(store, "requirements"), "shadow_price"), np.eye(2)):
        step = 0.005 * step * bounds
        looser, tighter = (figures(under(*(bounds + way * step)))["benefit"] for way in (-1, 1))
        assert price > 0 and price == approx((looser - tighter) / (2 * step.sum()), rel=0.02)


@pytest.mark.parametrize(
    "entry, words",
    [
        (scheme([4], {"revenue_change": 5}), "give a bound"),
        (scheme([4], {"revenue_change": {"min": 5, "max": 1}}), "require"),
        (scheme([4], {"flow": {"max": 5}}), "links"),
        (scheme([4], {"speed": {"min": 5}, "links": [4]}), "set network.time_unit"),
        (scheme([4], {"surplus_change": {"min": 0}, "class": "x"}), "no class called 'x'"),
        (scheme([4], toll="target"), "target"),
        (scheme([4], target={"flow": 5}), "this goes with toll: target"),
        (scheme([4], toll="target", target={"flow": 5, "speed": 3}), "give one of"),
        (scheme([4], toll="independent", group_by="corridor"), "corridor"),
        (scheme([4], collection_cost={"per_link": -1}), "per_link"),
    ],
)
def test_a_bad_brief_is_refused(tmp_path, entry, words):
    study = write_study(tmp_path / "study.yaml", CHAPTER, alpha=0.3, schemes=[entry])
    assert words in tollsweep("check", study, status=2).stderr
