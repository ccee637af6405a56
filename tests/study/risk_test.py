"""Designs that are kept across scenarios, and what is said of their spread."""

import re

import numpy as np
import pytest
from scipy import optimize, stats

from program import CHAPTER, GRID, column, export, read_csv, tollsweep

DOUBTS = {"demand_scale": {"uniform": [0.8, 1.2]}, "elasticity": {"uniform": [-0.8, -0.2]}}


@pytest.fixture
def road(tmp_path):
    """Its time is 10 + 0.01 x."""
    (tmp_path / "road.csv").write_text(
        "link_id,from_node,to_node,free_flow_time,delay,capacity,power\n1,a,b,10,0.01,1,1\n"
    )
    (tmp_path / "trips.csv").write_text("origin,destination,trips\na,b,1000\n")
    return {"links": "road.csv", "demand": "trips.csv", "elasticity": -0.5}


def road_benefit(toll, scale, elasticity):
    trips = 1000 * scale
    before = 10 + 0.01 * trips

    def demand(cost):
        return trips * (cost / before) ** elasticity

    cost = optimize.brentq(lambda c: 10 + 0.01 * demand(c) + toll - c, 1, 200, xtol=1e-13)
    return toll * demand(cost) - (cost * demand(cost) - before * trips) / (1 + elasticity)


def rows_of(store, table, **wanted):
    return [row for row in export(store, table) if wanted.items() <= row.items()]


def on_the_road(solve, road, *scenarios, top=30, **keys):
    scheme = {"name": "a", "links": [1], "optimize": {"max": top, "robust": True}}
    return solve(road, alpha=0, objective="welfare", schemes=[scheme], scenarios=scenarios, **keys)


def test_the_risk_on_one_road_is_that_of_its_closed_form(solve, road):
    store = on_the_road(solve, road, {"name": "risk", "samples": 256, **DOUBTS})
    (risk,) = rows_of(store, "risk", design="base", measure="benefit")
    assert [float(risk[name]) for name in ("mean", "sd", "p10", "p50", "p90")] == pytest.approx(
        [735.3, 274.1, 404, 693, 1137], rel=0.02
    )
    assert (risk["below_zero"], risk["solved"], risk["converged"]) == ("0", "256", "1")
    influence = rows_of(store, "influence", design="base", measure="benefit")
    assert column(influence, "share") == pytest.approx([0.504, 0.461], abs=0.003)
    assert float(influence[0]["explained"]) > 0.999
    assert column(export(store, "designs"), "toll") == pytest.approx([8.58], abs=0.005)
    inputs = {row["scenario"]: row for row in export(store, "scenarios")}
    for row in export(store, "outcomes"):
        scale, elasticity = (float(inputs[row["scenario"]][name]) for name in DOUBTS)
        expected = road_benefit(float(row["toll"]), scale, elasticity)
        assert float(row["benefit"]) == pytest.approx(expected, rel=1e-5)
    said = tollsweep("run", store.with_suffix(".yaml"), "-o", store, "--resume").stderr
    assert re.search(
        r"Kept at 8.58, the toll gains 4\d\d to 1,1\d0 \(P10 to P90\), "
        r"with a loss in none of the \d+ samples; demand_scale explains 50% of the spread",
        " ".join(said.split()),
    )


def test_a_grid_has_the_least_worst_regret_and_samples_the_best_mean(solve, road):
    grid = {"name": "grid", "demand_scale": [0.3, 1, 2], "elasticity": [-0.2, -0.7]}
    store = on_the_road(solve, road, grid, {**grid, "name": "risk", "samples": 8}, top=1e4)

    def best(benefit):
        found = optimize.minimize_scalar(lambda t: -benefit(t), bounds=(0, 40), method="bounded")
        return found.x, -found.fun

    def inputs(name):
        rows = export(store, "scenarios", "--scenario", name)
        return list(zip(column(rows, "demand_scale"), column(rows, "elasticity")))

    tops = {case: best(lambda t: road_benefit(t, *case))[1] for case in inputs("grid")}
    safest, least = best(lambda t: min(road_benefit(t, *case) - top for case, top in tops.items()))
    draws = inputs("risk")
    richest, _ = best(lambda t: sum(road_benefit(t, *case) for case in draws))
    assert column(export(store, "designs"), "toll") == pytest.approx([safest, richest], rel=1e-3)
    outcomes = [
        r for r in export(store, "outcomes", "--scenario", "grid") if r["design"] == "robust"
    ]
    assert max(column(outcomes, "regret")) == pytest.approx(-least, rel=1e-4)
    kept = column(
        [r for r in export(store, "outcomes", "--scenario", "grid") if r["design"] == "base"],
        "benefit",
    )
    table = np.reshape(kept, (3, 2))
    shares = [table.mean(axis=other).var() / table.var() for other in (1, 0)]
    found = rows_of(store, "influence", set="grid", design="base", measure="benefit")
    assert column(found, "share") == pytest.approx(shares)
    (risk,) = rows_of(store, "risk", set="grid", design="base", measure="benefit")
    assert float(risk["below_zero"]) == np.mean(table < 0) > 0
    assert float(risk["p10"]) == pytest.approx(np.percentile(table, 10))


@pytest.mark.parametrize("alpha", [0, 0.05])
def test_no_level_of_a_fine_curve_beats_the_robust_toll(solve, alpha):
    """Wardrop's curves have kinks and several peaks."""
    links = [row["link_id"] for row in read_csv(GRID["links"])[10:13]]
    scheme = {"name": "a", "links": links, "optimize": {"max": 12, "robust": True}}
    scheme["profile"] = {"from": 0, "to": 12, "points": 121 if alpha == 0 else 25}
    scenarios = [
        {"name": "grid", "demand_scale": [0.6, 1, 1.5]},
        {"name": "risk", "samples": 4, "demand_scale": {"uniform": [0.5, 1.6]}},
    ]
    store = solve(
        GRID, alpha=alpha, model={"flow_error": 0.01}, schemes=[scheme], scenarios=scenarios
    )
    for name, size in ("grid", 3), ("risk", 4):
        curves = np.reshape(
            column(export(store, "profiles", "--scenario", name), "benefit"), (size, -1)
        )
        rows = export(store, "outcomes", "--scenario", name)
        own, _, robust = np.reshape(column(rows, "benefit"), (size, 3)).T
        slack = max(float(row["benefit_error"] or 0) for row in rows) + 1e-4 * own.mean()
        if name == "grid":
            assert (own - robust).max() <= (own[:, None] - curves).max(axis=0).min() + slack
        else:
            assert robust.mean() >= curves.mean(axis=0).max() - slack


def test_robust_tolls_on_several_links_are_a_top_of_the_mean_or_of_the_worst_regret(solve):
    scheme = {"name": "a", "links": [4, 14], "toll": "independent"}
    scheme["optimize"] = {"max": 1, "starts": 1, "robust": True}
    scenarios = [
        {"name": "grid", "capacity_scale": [0.6, 1, 1.6]},
        {"name": "risk", "samples": 4, "demand_scale": {"uniform": [0.5, 1.6]}},
    ]
    store = solve(alpha=1, schemes=[scheme], scenarios=scenarios)
    for entry in scenarios:
        name = entry["name"]
        tolls = np.array(column(export(store, "designs", "--scenario", name), "toll"))
        steps = [(0, 0)] + [(0.01 * np.cos(a), 0.01 * np.sin(a)) for a in np.arange(0, 6.2, 0.4)]
        near = [
            {"name": str(index), "tolls": dict(zip((4, 14), np.maximum(tolls + step, 0).tolist()))}
            for index, step in enumerate(steps)
        ]
        rows = export(
            solve(alpha=1, schemes=near, scenarios=[entry]), "outcomes", "--scenario", name
        )
        assert {(row["design"], row["regret"]) for row in rows} == {("base", "")}
        benefits = np.reshape(column(rows, "benefit"), (-1, len(steps)))
        own, base, robust = np.reshape(
            column(export(store, "outcomes", "--scenario", name), "benefit"), (-1, 3)
        ).T
        assert robust == pytest.approx(benefits[:, 0])
        merits = np.column_stack([benefits, base])
        merits = merits.mean(axis=0) if name == "risk" else (merits - own[:, None]).min(axis=0)
        assert merits[0] >= merits.max() - 0.02 and merits[0] > merits[-1]


def test_draws_follow_their_distributions_and_outlast_more_samples(solve, road):
    doubts = {
        "demand_scale": {"normal": {"mean": 1, "sd": 0.1}},
        "capacity_scale": {"lognormal": {"median": 2, "sigma": 0.5}},
        "elasticity": {"triangular": [-0.8, -0.3, -0.1]},
        "seed": [1, 2],
    }
    few, many = (
        export(
            solve(road, alpha=0, scenarios=[{"name": "r", "samples": n, **doubts}]), "scenarios"
        )[1:]
        for n in (5, 128)
    )
    assert few == many[:5]
    laws = stats.norm(1, 0.1), stats.lognorm(0.5, scale=2), stats.triang(5 / 7, -0.8, 0.7)
    for name, law in zip(doubts, laws):
        assert stats.kstest(column(many, name), law.cdf).statistic < 1.01 / 128
    assert column(many, "seed").count(1) == 64


def test_what_would_mislead_is_said(solve, road):
    def summary(store):
        return tollsweep(
            "run", store.with_suffix(".yaml"), "-o", store, "--resume", status=None
        ).stderr

    capped = on_the_road(solve, road, {"name": "risk", "samples": 4, **DOUBTS}, top=8.7)
    said = summary(capped)
    assert re.search(r"In \d scenarios? the best toll is held down by its max", said)
    assert "cannot tell which input" in said and "With only 4 samples" in said
    assert {row["share"] for row in export(capped, "influence")} == {""}
    rushed = solve(
        CHAPTER,
        status=1,
        alpha=1,
        model={"iterations": 1},
        schemes=[{"name": "a", "tolls": {4: 0.5}}],
        scenarios=[{"name": "grid", "demand_scale": [2, 3]}],
    )
    assert {row["converged"] for row in export(rushed, "risk")} == {"0"}
    assert "did NOT converge" in summary(rushed)


def test_the_report_tells_and_draws_each_set(solve, road, tmp_path):
    grid = {"name": "<b>$x", "demand_scale": [0.3, 1], "elasticity": [-0.2, -0.7]}
    scenarios = [
        {"name": "risk", "samples": 32, **DOUBTS},
        grid,
        {"name": "one", "demand_scale": 2},
    ]
    scheme = {"name": "a", "links": [1], "profile": [0, 5, 10], "optimize": {"max": 30}}
    store = solve(road, alpha=0, objective="welfare", schemes=[scheme], scenarios=scenarios)
    tollsweep("report", store, "-o", tmp_path / "report")
    page = (tmp_path / "report/index.html").read_text()
    assert page.count("Kept at 8.58, the toll gains") == 3 and "with a loss in 2 of the 4" in page
    assert "The schemes compared" in page and "<b>" not in page
    drawn = {path.stem for path in (tmp_path / "report").glob("a-in-*.png")}
    common = ("the-curve-and-its-band", "the-spread", "influence")
    assert drawn == {f"a-in-{n}-{kind}" for n in ("risk", "b-x") for kind in common} | {
        "a-in-b-x-the-grid"
    }
