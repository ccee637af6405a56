"""No search advises a toll that loses, a needless one, or one whose rival it dropped in silence."""

import pytest
from pytest import approx

from cases import copy_of, report_text, run_case
from program import column, export, summary, tollsweep
from random_networks import ALPHAS, SEEDS, random_study_in_money

GAIN = 384.615  # Of a toll of 1.25 on link 1, in the cases with three links.


def rows_of(store, table, **wanted):
    return [row for row in export(store, table) if wanted.items() <= row.items()]


def charged(store, scheme):
    tolls = {row["link_id"]: float(row["toll"]) for row in rows_of(store, "tolls", scheme=scheme)}
    return {link: toll for link, toll in tolls.items() if toll > 0}


@pytest.mark.parametrize("kind", ["", "toll: independent,", "toll: best, count: 1,"])
@pytest.mark.parametrize("cost, regret", [("per_link: 300", 84.615), ("per_payment: 0.4", 25.23)])
def test_the_robust_choice_may_be_no_toll(tmp_path, kind, cost, regret):
    links = "links: [1]," if not kind else f"links: [1, 3], {kind}"
    changes = [("links: [1],", links), ("per_link: 300", cost)]
    store = run_case("robust-never-picks-no-toll", tmp_path, changes).store
    rows = rows_of(store, "outcomes", design="robust")
    assert len(rows) == 34 and column(rows[:2], "benefit") == [0, 0]
    assert sum(column(rows[2:], "benefit")) >= 0
    assert max(column(rows[:2], "regret")) == approx(regret, abs=0.01)
    assert "The robust choice, to have no toll," in summary(store)


def test_so_may_that_across_alphas(tmp_path):
    """The toll that pays best at either alpha loses more at the other."""
    study = copy_of("robust-never-picks-no-toll", tmp_path, [("alpha: 0", "alpha: [0, 0.5]")])
    study.write_text(study.read_text().partition("scenarios:")[0])
    tollsweep("run", study, "-o", tmp_path / "a.h5")
    (robust,) = export(tmp_path / "a.h5", "robust")
    assert robust["toll"] == "0" and float(robust["worst_regret"]) == approx(GAIN - 300, abs=0.01)


@pytest.mark.parametrize(
    "alpha, benefits", [(0, [GAIN - 200, 202.462, GAIN - 20]), (0.05, [62.4, 77.5, 242.4])]
)
def test_separate_tolls_build_one_gantry_where_that_does_the_job(tmp_path, alpha, benefits):
    run = run_case("independent-misses-cheaper-set", tmp_path, [("alpha: 0", f"alpha: {alpha}")])
    assert column(run.optima, "benefit")[:3] == approx(benefits, abs=0.05)
    for scheme, toll in ("gantries", 1.25), ("billing", 1.35), ("cheap", 1.25):
        assert list(charged(run.store, scheme)) == ["1"]
        assert alpha > 0 or charged(run.store, scheme)["1"] == approx(toll, abs=1e-3)


def test_toll_points_that_do_not_pay_are_not_kept(tmp_path):
    run = run_case("best-keeps-a-losing-toll", tmp_path)
    assert {row["links"] for row in run.optima if row["scheme"] == "points"} == {""}
    for name in "benefit", "regret":
        assert set(column(export(run.store, "outcomes"), name)) == {0}
    assert report_text(run.store).count("At alpha 0, no toll does better than none.") == 2


def test_a_loss_that_min_forces_is_called_one(tmp_path):
    run = run_case("best-keeps-a-losing-toll", tmp_path, [("{max: 5}", "{min: 1, max: 5}")])
    assert column(run.optima, "benefit")[:2] == approx([GAIN - 1000] * 2, abs=0.01)
    assert "Having no toll is better." in report_text(run.store)


@pytest.mark.parametrize("seed", [1, 2, 3])
@pytest.mark.parametrize("kind", ["toll: best, count: 1", "toll: each"])
def test_a_far_off_solve_that_fails_does_no_harm(tmp_path, seed, kind):
    changes = [("choice: trees", f"choice: trees, seed: {seed}"), ("toll: best, count: 1", kind)]
    best = run_case("best-drops-unconverged-winner", tmp_path, changes).optima[0]
    assert (best["links"], best["converged"], best["rival_benefit"]) == ("1", "1", "")
    assert float(best["benefit"]) == approx(69.09, abs=2 * float(best["benefit_error"]))


def test_a_rival_that_was_not_reached_is_named(solve):
    """With so few iterations, only the links that few would leave have their equilibria."""
    scheme = {"name": "a", "links": "all", "toll": "best", "count": 1, "optimize": {"max": 1}}
    store = solve(alpha=1, model={"iterations": 2}, schemes=[scheme], status=1)
    (best,) = export(store, "optima")
    assert (best["converged"], best["exhaustive"]) == ("0", "0")
    assert float(best["rival_benefit"]) > float(best["benefit"])
    assert "A rival design did NOT converge, and may gain up to" in report_text(store)


@pytest.mark.parametrize("starts", [1, 8])
@pytest.mark.parametrize("top", [5, 10, 1000])
def test_of_equally_good_tolls_those_that_take_least_are_given(tmp_path, top, starts):
    """With a floor of 0.5 on all three links, the least is 1.75 on the route of two."""
    changes = [("collection_cost: {per_link: 20}, optimize: {max: 10}", "optimize: {SEARCH}")]
    study = copy_of("independent-misses-cheaper-set", tmp_path, changes)
    study.write_text(study.read_text().replace("SEARCH", f"min: 0.5, max: {top}, starts: {starts}"))
    tollsweep("run", study, "-o", study.with_suffix(".h5"))
    (best,) = rows_of(study.with_suffix(".h5"), "optima", scheme="cheap")
    assert float(best["benefit"]) == approx(GAIN, abs=0.01)
    assert float(best["revenue"]) == approx(1153.85 + 0.5 * 2000, rel=0.01)
    if starts > 1:
        assert float(best["other_revenue_change"]) > 1.05 * float(best["revenue"])
        assert "so the revenue is one of many" in summary(study.with_suffix(".h5"))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_search_is_below_a_narrower_one_or_below_no_toll(solve, tmp_path, seed):
    study, links = random_study_in_money(tmp_path, seed)
    costs = [{"per_link": 30}, {"per_payment": 0.1}, {"per_link": 400}, {}][seed % 4]
    kinds = {
        "uniform": {},
        "each": {"toll": "each"},
        "independent": {"toll": "independent"},
        "best": {"toll": "best", "count": 2},
    }
    common = {"links": links[:3], "optimize": {"max": 10, "robust": True}}
    if costs:
        common["collection_cost"] = costs
    store = solve(
        **study,
        schemes=[{"name": name, **kind, **common} for name, kind in kinds.items()],
        scenarios=[{"name": "risk", "samples": 2, "demand_scale": {"uniform": [0.3, 1]}}],
    )
    slack = 1e-6 * max(map(abs, column(export(store, "baselines"), "objective")))
    optima, risks = export(store, "optima"), rows_of(store, "risk", measure="benefit")
    assert min(column(optima, "benefit")) >= 0
    assert min(column([row for row in risks if row["design"] == "robust"], "mean")) >= 0
    for place in {(row["alpha"], row["scenario"]) for row in optima}:
        here = [row for row in optima if (row["alpha"], row["scenario"]) == place]
        each, *wider = (
            column([row for row in here if row["scheme"] == name], "benefit")
            for name in ("each", "independent", "best")
        )
        assert min(sum(wider, [])) >= 0.999 * max(each) - slack, place
    assert len({row["alpha"] for row in optima}) == len(ALPHAS)
