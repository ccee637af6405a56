"""Sampled trees on cities, against independently computed flows and benefits."""

import statistics

import pytest
from pytest import approx

from program import (
    CORDONS,
    GRID,
    column,
    export,
    flow_error,
    read_csv,
    shared,
    slow,
    tntp,
    tollsweep,
    write_study,
)


def cordon(name, **keys):
    return [{"name": "a", "links": {"cordon": CORDONS[name][0]}, **keys}]


def reference_flows(name):
    return column(read_csv(shared(f"reference/{name.lower()}_alpha0.05_flows.csv")), "flow")


@pytest.mark.parametrize(
    "name, model, most",
    [
        ("Barcelona", {}, 0.004),
        ("ChicagoSketch", {}, 0.004),
        ("Barcelona", {"flow_error": 0.001}, 0.0012),
        ("ChicagoSketch", {"flow_error": 0.001}, 0.0012),
        pytest.param("Austin", {}, 0.004, marks=slow),
    ],
)
def test_flows_are_as_near_the_reference_as_they_say(solve, name, model, most):
    store = solve(tntp(name), alpha=0.05, model=model)
    error = flow_error(column(export(store, "flows"), "flow"), reference_flows(name))
    (stated,) = column(export(store, "baselines"), "flow_error")
    assert error <= most and stated <= model.get("flow_error", 0.003)
    assert error == approx(stated, rel=0.3)


@pytest.mark.parametrize("name", ["Barcelona", "ChicagoSketch"])
def test_cordon_benefits_are_those_of_the_reference_within_their_errors(solve, name):
    rows = read_csv(shared("reference/cordon_benefits.csv"))
    expected = [row for row in rows if row["network"] == name]
    top = CORDONS[name][1]
    schemes = cordon(name, profile=[0, *column(expected, "toll")], optimize={"max": top})
    store = solve(tntp(name), alpha=0.05, objective="welfare", schemes=schemes)
    free, *ours = export(store, "profiles")
    assert (free["benefit"], free["benefit_error"]) == ("0", "0")
    for row, reference in zip(ours, column(expected, "benefit")):
        assert float(row["benefit"]) == approx(reference, abs=3.5 * float(row["benefit_error"]))
        assert float(row["benefit_error"]) < 0.04 * abs(reference) + 25
    if name == "Barcelona":
        assert column(export(store, "optima"), "toll") == approx([0.24], abs=0.04)


@pytest.mark.parametrize("name", ["Barcelona", "ChicagoSketch"])
@pytest.mark.parametrize("alpha", [0.001, 0.01, pytest.param([0.3, 1], marks=slow)])
def test_small_and_large_alphas_converge(solve, name, alpha):
    store = solve(tntp(name), alpha=alpha, schemes=cordon(name, profile=[0.3, CORDONS[name][1]]))
    assert set(column(export(store, "profiles"), "converged")) == {1}


@slow
@pytest.mark.parametrize("name", ["Barcelona", "ChicagoSketch"])
@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.5}])
def test_stated_errors_are_honest_over_twenty_seeds(solve, name, objective):
    keys = {"alpha": 0.05, "objective": objective}
    schemes = cordon(name, profile=[CORDONS[name][1] / 8, CORDONS[name][1] / 2])
    stores = [solve(tntp(name), model={"seed": s}, schemes=schemes, **keys) for s in range(1, 21)]
    for rows in zip(*(export(store, "profiles") for store in stores)):
        stated = statistics.fmean(error**2 for error in column(rows, "benefit_error")) ** 0.5
        ratio = statistics.stdev(column(rows, "benefit")) / stated
        print(name, objective, rows[0]["toll"], f"stated {stated:.1f}, observed {ratio:.2f} times")
        assert 1 / 1.5 < ratio < 1.5


@pytest.mark.parametrize(
    "model, method",
    [
        ({}, "trees"),
        ({"solver": "newton", "tolerance": 0.01}, "trees"),
        ({"choice": "clark"}, "clark"),
        ({"solver": "msa"}, "mendell-elston"),
        ({"missed_share": 0.1}, "mendell-elston"),
        ({"max_routes": 8}, "mendell-elston"),
    ],
)
def test_a_large_network_gets_trees_unless_a_key_asks_for_routes(tmp_path, model, method):
    study = write_study(tmp_path / "a.yaml", GRID, alpha=0.05, model=model)
    done = tollsweep("check", study)
    assert f"Model    {method} with" in done.stdout and "raised" not in done.stdout + done.stderr


def test_check_tells_of_a_raised_tolerance_and_of_times_cut_off(tmp_path):
    study = write_study(tmp_path / "a.yaml", GRID, alpha=[0, 1], model={"tolerance": 1e-10})
    done = tollsweep("check", study)
    assert "raised to 0.001" in done.stdout and "16% of the perceived link times" in done.stderr


def test_the_summary_gives_errors_and_says_what_cannot_be_told_from_zero(tmp_path):
    schemes = [{"name": "a", "links": {"cordon": [44, 45, 54, 55]}, "optimize": {"max": 4}}]
    schemes += [{"name": f"b{link}", "tolls": {link: 0.001}} for link in (131, 133, 135)]
    study = write_study(tmp_path / "a.yaml", GRID, alpha=0.05, objective="welfare", schemes=schemes)
    tables = tollsweep("run", study, cwd=tmp_path).stderr.partition("Optimal tolls")[2]
    clear, _, tiny = tables.partition("Fixed tolls")
    assert " ± " in clear and "cannot be told" not in clear and "cannot be told from zero" in tiny


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0}])
def test_on_sampled_routes_a_benefit_is_measured_from_the_curves_own_start(solve, objective):
    store = solve(
        GRID,
        alpha=0.05,
        objective=objective,
        model={"choice": "mendell-elston"},
        schemes=[
            {"name": "a", "links": {"cordon": [44, 45]}, "profile": [2, 0]},
            {"name": "b", "links": [1, 3, 131], "toll": "each", "optimize": {"max": 8}},
            {"name": "c", "links": [1, 3], "optimize": {"max": 8, "robust": True}},
        ],
    )
    tolled, free = export(store, "profiles")
    assert (free["benefit"], free["benefit_error"], free["flow_error"]) == ("0", "", "")
    assert float(tolled["benefit"]) == float(tolled["objective"]) - float(free["objective"])
    assert min(column(export(store, "optima"), "benefit")) >= 0
