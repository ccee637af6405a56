"""Searches whose range is too narrow or far too wide."""

import pytest
from pytest import approx

from cases import report_text, run_case
from program import CHAPTER, JOBS, column, export, thorough, tntp, tollsweep, write_study

FIXED_DEMAND = {**CHAPTER, "demand": str(JOBS / "sumalee2006/trips.csv")}
RISES = "the benefit still rises there"


def test_an_optimum_at_max_is_marked_everywhere(tmp_path):
    bound = run_case("optimum-at-max", tmp_path)
    assert [(row["toll"], row["at_max"]) for row in bound.optima] == [("2", "1")]
    assert RISES in bound.said and RISES in report_text(bound.store)
    assert "cannot escape" not in bound.said
    free = run_case("optimum-at-max", tmp_path, [("max: 2", "max: 20")])
    assert column(free.optima, "toll") == approx([5.393], abs=1e-3)
    assert column(free.optima, "benefit") == approx([2189.8], abs=0.1)
    assert free.optima[0]["at_max"] == "0" and RISES not in free.said


@pytest.mark.parametrize(
    "keys", ["toll: each", "toll: independent", "toll: best\n  count: 1", "toll: uniform"]
)
@pytest.mark.parametrize("model", ["alpha: 0", "alpha: 0.04\nmodel: {choice: trees}"])
def test_every_kind_of_search_marks_its_max(tmp_path, keys, model):
    changes = [("links: 1", f"links: 1\n  {keys}"), ("alpha: 0.04", model)]
    done = run_case("optimum-at-max", tmp_path, changes)
    assert done.optima[0]["at_max"] == "1" and RISES in done.said


def test_a_curve_that_ends_rising_says_so(tmp_path):
    done = run_case("optimum-at-max", tmp_path, [("optimize: {max: 2}", "profile: [0, 1, 2]")])
    assert RISES in report_text(done.store)


@pytest.mark.parametrize(
    "network, objective, captive",
    [
        (FIXED_DEMAND, {"mu": 0.5}, True),
        ({**FIXED_DEMAND, "elasticity": -0.3}, {"mu": 0.5}, True),
        (CHAPTER, {"mu": 0.5}, False),  # They may stay at home.
        (FIXED_DEMAND, "welfare", False),
    ],
)
def test_charging_trips_that_cannot_escape_is_called_so(tmp_path, network, objective, captive):
    schemes = [{"name": "a", "links": 4, "optimize": {"max": 0.1}}]
    study = write_study(tmp_path / "a.yaml", network, alpha=0, objective=objective, schemes=schemes)
    said = tollsweep("run", study, cwd=tmp_path).stderr
    assert ("2175 trips cannot escape" in said) == captive
    assert ("cannot escape" in report_text(tmp_path / "a.h5")) == captive


def test_a_toll_that_changes_nothing_is_not_sent_to_a_vast_max(solve):
    schemes = [{"name": "a", "links": 4, "optimize": {"max": 1e9}}]
    store = solve(FIXED_DEMAND, alpha=[0, 0.3], objective="welfare", schemes=schemes)
    assert column(export(store, "optima"), "benefit") == approx([0, 0], abs=1e-4)
    assert column(export(store, "optima"), "at_max") == [0, 0]


@pytest.mark.parametrize("top", ["100", "1e9"])
def test_a_generous_max_does_not_hide_the_peak(tmp_path, top):
    optima = run_case("hidden-peak", tmp_path, [("100", top)]).optima
    assert column(optima, "benefit") == approx([817.3, 817.3], abs=0.01)
    assert float(optima[0]["toll"]) == approx(4.8, abs=1e-4)


def test_links_and_cordons_of_a_town_gain_as_much_under_a_generous_max(solve):
    def benefits(top):
        search = {"optimize": {"max": top}}
        schemes = [
            {"name": "each", "links": "all", "toll": "each", **search},
            {"name": "cordon", "links": {"cordon": [4, 5, 9]}, **search},
        ]
        store = solve(tntp("SiouxFalls"), alpha=0, objective="welfare", schemes=schemes)
        return column(export(store, "optima"), "benefit")

    assert benefits(1000) == approx(benefits(20), rel=1e-3, abs=1)


@thorough
def test_independent_tolls_keep_what_their_starts_found(solve):
    """Marginal-cost tolls gain about 209,400, and no tolls can gain more."""
    scheme = {"name": "a", "links": "all", "toll": "independent"}
    schemes = [{**scheme, "optimize": {"max": 100, "starts": 2}}]
    store = solve(tntp("SiouxFalls"), alpha=0.04, objective="welfare", schemes=schemes)
    assert column(export(store, "optima"), "benefit") == approx([209_400], rel=0.002)
