"""What requirements cost, in all and at the margin, and why they cannot be met."""

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq
from scipy.stats import norm

from cases import copy_of, run_case
from program import column, export, summary, tollsweep
from random_networks import SEEDS, random_study_in_money
from town import CENTRE, METHODS, TURNS, small_network


def floors(links, bounds, top, **more):
    return [
        {
            "name": str(number),
            "links": links,
            "optimize": {"max": top, "require": [{"revenue_change": {"min": bound}}]},
            **more,
        }
        for number, bound in enumerate(bounds)
    ]


def test_with_trees_every_bound_that_binds_has_its_price(solve):
    store = solve(
        {**TURNS, "elasticity": -0.4},
        **METHODS["trees"],
        objective="welfare",
        classes=[{"name": "cars", "share": 1, "value_of_time": 15}],
        schemes=floors({"cordon": CENTRE}, [15000, 17000, 19000, 5000], 10),
    )
    optima, prices = export(store, "optima"), column(export(store, "requirements"), "shadow_price")
    *bound, free = column(optima, "benefit")
    assert prices[1] == approx((bound[0] - bound[2]) / 4000, rel=0.1)
    assert 0 == prices[3] < prices[0] < prices[1] < prices[2]
    assert column(optima, "requirements_cost") == approx([free - each for each in [*bound, free]])
    assert summary(store).count("none binds") == 1


@pytest.mark.parametrize("kind", ["", "toll: independent", "toll: best\n    count: 2"])
def test_a_requirement_that_forces_a_gantry_costs_it(tmp_path, kind):
    links = f"    links: all\n    {kind}\n" if kind else "    links: [1]\n"
    run = run_case("none-binds-at-a-jump", tmp_path, [("    links: [1]\n", links)])
    assert float(run.optima[0]["benefit"]) == approx(-615.385, abs=0.01)
    assert float(run.optima[0]["requirements_cost"]) == approx(615.385, abs=0.01)
    said = summary(run.store)
    assert "forced by flow on link 1 of at most 1200. The requirements cost 615.38" in said
    assert "none binds" not in said


def test_so_does_one_that_forces_a_toll_over_a_cliff(solve, tmp_path):
    network = small_network(tmp_path, ["a 1 2 10 0", "b 1 2 14 0"], ["1 2 3000"])
    search = {"max": 20, "require": [{"flow": {"max": 1000}, "links": ["a"]}]}
    schemes = [{"name": "s", "links": ["a"], "optimize": search}]
    store = solve(network, alpha=0, objective="welfare", schemes=schemes)
    assert column(export(store, "optima"), "requirements_cost") == [approx(4 * 3000)]
    assert "none binds" not in summary(store)


def on_two_roads(toll):
    """The revenue and the welfare, where those who value time most take the tolled road."""

    def times(flow):
        return 10 + 10 * (flow / 1000) ** 4, 12 + 10 * ((3000 - flow) / 2000) ** 4

    def saving(flow):
        return 15 * np.exp(0.6 * norm.isf(flow / 3000)) / 60 * (times(flow)[1] - times(flow)[0])

    flow = brentq(lambda flow: saving(flow) - toll, 1e-9, 2999)
    tolled = norm.sf(norm.isf(flow / 3000) - 0.6)
    return toll * flow, -3000 * 15 * np.exp(0.18) * np.dot([tolled, 1 - tolled], times(flow)) / 60


@pytest.mark.parametrize("kind", ["links: [1]", "links: [1], toll: independent"])
def test_a_lognormal_at_alpha_0_has_the_prices_and_benefits_of_the_continuum(tmp_path, kind):
    run = run_case("shadow-price-lognormal-alpha0", tmp_path, [("links: [1]", kind)])
    for best, floor in zip(run.optima, export(run.store, "requirements"), strict=True):
        toll = brentq(lambda toll: on_two_roads(toll)[0] - float(floor["bound"]), 0, 14)
        (revenue, welfare), (more, less) = on_two_roads(toll), on_two_roads(toll + 1e-4)
        assert float(floor["shadow_price"]) == approx((welfare - less) / (more - revenue), rel=0.03)
        error = float(best["benefit_error"])
        assert float(best["benefit"]) == approx(welfare - on_two_roads(0)[1], abs=2 * error)
        assert error < 0.04 * abs(float(best["benefit"]))


def test_what_stands_in_the_way_is_named(tmp_path):
    run = run_case("target-under-cap-reports-max", tmp_path)
    assert column(export(run.store, "tolls"), "toll") == [1, 1, 2]
    assert [row["at_max"] for row in run.optima] == ["0", "1"]
    assert float(run.optima[1]["needed_max"]) == approx(2.4, rel=1e-3)
    said = summary(run.store)
    assert "The cap of 1 is too low to hold 2 links to the target" in said
    assert "The toll is at its max of 2, and a max of 2.4 would do." in said


@pytest.mark.parametrize(
    "scheme, words, absent",
    [
        ("links: [1], cap: 1, optimize: {max: 50", "The cap of 1 stands in the way", "its max"),
        ("links: [1, 2], cap: 1, optimize: {max: 50", "The cap of 1 stands in the way", "its max"),
        ("links: [1, 2], toll: independent, optimize: {max: 1", "a max of 1.2 would do", "cap of"),
        ("links: [1], optimize: {max: 0.01", "a max of 2.4 would do", "cap of"),
        ("links: [3], optimize: {max: 2", "This is the nearest", "its max"),
    ],
)
def test_a_cap_and_a_max_are_told_apart(tmp_path, scheme, words, absent):
    study = copy_of("target-under-cap-reports-max", tmp_path)
    lines = [line for line in study.read_text().splitlines() if "capped" not in line]
    study.write_text("\n".join(lines).replace("links: [1], optimize: {max: 2", scheme))
    tollsweep("run", study, "-o", study.with_suffix(".h5"))
    said = summary(study.with_suffix(".h5"))
    assert words in said and absent not in said


@pytest.mark.parametrize("kind", ["uniform", "independent"])
@pytest.mark.parametrize("seed", SEEDS)
def test_a_price_lies_among_the_slopes_over_neighbouring_bounds(solve, tmp_path, seed, kind):
    study, links = random_study_in_money(tmp_path, seed)
    study.update(objective="welfare", alpha=[0, 0.05][seed % 2])
    more = {"toll": kind, "collection_cost": {"per_link": 5}}
    plain = {"name": "free", "links": links[:2], "optimize": {"max": 10}, **more}
    (free,) = export(solve(**study, schemes=[plain]), "optima")
    bound = 1.2 * float(free["revenue_change"]) + 100
    bounds = [-1, 0.995 * bound, bound, 1.005 * bound]
    store = solve(**study, schemes=floors(links[:2], bounds, 10, **more))
    optima = [row for row in export(store, "optima") if row["feasible"] == "1"]
    slack = 1e-3 * float(free["benefit"]) + 1e-6 * abs(float(free["objective"]))
    losses = [float(free["benefit"]) - value for value in column(optima, "benefit")]
    costs = column(optima, "requirements_cost")
    assert costs == approx(losses, abs=slack) and costs[0] == 0
    assert summary(store).count("none binds") == costs.count(0)
    if len(optima) == len(bounds):
        slopes = np.diff(losses[1:]) / (0.005 * bound)
        price = float(export(store, "requirements")[2]["shadow_price"])
        assert 0.9 * min(slopes) - 1e-3 <= price <= 1.1 * max(slopes) + 1e-3
