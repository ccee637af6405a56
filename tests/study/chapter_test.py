"""The chapter's tables and figures, against independently computed values."""

import pytest
from pytest import approx

from program import DATA, JOBS, column, export, flow_error, read_csv, tollsweep

PRINTED = JOBS / "sumalee2006"
CORDON = {"name": "cordon", "links": [14, 15, 16], "optimize": {"max": 1}}
SINGLE = {"name": "single", "links": "all", "toll": "each", "optimize": {"max": 1}}


@pytest.fixture
def job(tmp_path):
    def run(name):
        tollsweep("run", JOBS / f"{name}.yaml", cwd=tmp_path)
        return tmp_path / f"{name}.h5"

    return run


@pytest.mark.parametrize(
    "choice, toll_error, objective_error", [("mendell-elston", 0.002, 1.5), ("ghk", 0.001, 0.1)]
)
def test_every_reference_optimum_is_met(solve, choice, toll_error, objective_error):
    centre = {**CORDON, "name": "centre", "links": [8, 11, 14, 15]}
    store = solve(alpha=[0.3, 1], model={"choice": choice}, schemes=[CORDON, centre, SINGLE])
    ours = {
        (row["alpha"], row.get("links", "")): row
        for row in export(store, "optima") + export(store, "baselines")
    }
    for expected in read_csv(DATA / "sumalee2006_optima.csv"):
        row = ours[expected["alpha"], expected["links"]]
        assert float(row.get("toll", 0)) == approx(float(expected["toll"]), abs=toll_error)
        assert float(row["objective"]) == approx(float(expected["objective"]), abs=objective_error)


def test_table_1_converges_and_clark_gives_the_printed_tolls(job):
    assert column(export(job("table1"), "optima"), "converged") == [1] * 5
    printed = column(read_csv(PRINTED / "printed_table1.csv"), "toll")
    assert column(export(job("table1_clark"), "optima"), "toll")[1:3] == approx(
        printed[1:3], abs=0.005
    )


def test_table_2_beats_the_printed_tolls_when_both_are_scored_with_ghk(job, solve):
    store = job("table2")
    assert max(column(export(store, "optima"), "projected_gradient")) < 0.1
    tolls = export(store, "tolls")
    printed = export(job("table2_printed"), "optima")
    for alpha, target in (("0.3", 588.5), ("1", 566.3), ("3", 573.7)):
        design = {row["link_id"]: float(row["toll"]) for row in tolls if row["alpha"] == alpha}
        scored = solve(
            alpha=alpha, model={"choice": "ghk"}, schemes=[{"name": "a", "tolls": design}]
        )
        (theirs,) = [
            row
            for row in printed
            if (row["alpha"], row["scheme"]) == (alpha, f"printed for {alpha}")
        ]
        assert (
            column(export(scored, "optima"), "objective")[0] >= target > float(theirs["objective"])
        )


def test_alpha_0_gives_the_wardrop_optimum(solve):
    store = solve(alpha=0, schemes=[CORDON])
    assert column(export(store, "baselines"), "objective") == approx([-317.583], abs=5e-4)
    assert column(export(store, "optima"), "toll") == approx([0.6902], abs=5e-5)
    assert column(export(store, "optima"), "objective") == approx([107.023], abs=1e-3)


def test_alphas_from_a_ten_thousandth_to_ten_converge_on_every_link(solve):
    store = solve(
        alpha=[0.0001, 0.001, 0.01, 0.1, 10],
        schemes=[{**SINGLE, "profile": {"from": 0, "to": 1, "points": 21}}],
    )
    assert column(export(store, "profiles"), "converged") == [1] * 5 * 18 * 21


def test_monte_carlo_is_near_the_reference_and_repeats_for_one_seed(solve):
    def flows(seed):
        store = solve(alpha=[0.3, 1], model={"choice": "monte-carlo", "seed": seed})
        assert min(column(export(store, "baselines"), "residual")) > 1e-5
        return column(export(store, "flows"), "flow")

    reference = column(read_csv(DATA / "sumalee2006_flows.csv"), "flow")
    first = flows(1)
    assert flow_error(first[:18], reference[:18]) < 0.005
    assert flow_error(first[18:], reference[18:]) < 0.005
    assert first == flows(1) != flows(2)


def test_differences_are_noisy_with_monte_carlo_and_coincide_with_clark(solve):
    def gradients(**model):
        rows = export(
            solve(
                alpha=1,
                model={**model, "gradient": "both"},
                schemes=[
                    {
                        "name": "a",
                        "links": [14, 15, 16],
                        "profile": {"from": 0.3, "to": 0.5, "points": 11},
                    }
                ],
            ),
            "profiles",
        )
        return column(rows, "gradient"), column(rows, "gradient_differences")

    def roughness(values):
        return sum(abs(a - 2 * b + c) for a, b, c in zip(values, values[1:], values[2:]))

    smooth, noisy = gradients(choice="monte-carlo")
    assert roughness(noisy) > 10 * roughness(smooth)
    sensitivity, differences = gradients(choice="clark", solver="optimal-step")
    assert differences == approx(sensitivity, rel=1e-3)
    assert smooth == approx(sensitivity, rel=0.05)


def test_a_toll_on_a_no_travel_link_earns_nothing_and_adds_trips(job):
    rows = [row for row in export(job("figures2_3"), "profiles") if row["links"] == "2"]
    assert set(column(rows, "revenue")) == {0}
    assert float(rows[-1]["trips"]) > float(rows[0]["trips"]) + 1
