"""Existing tolls, links that no trip uses, and what alpha and counts say of a network."""

import re

import pytest
from pytest import approx

from cases import copy_of, report_text, run_case
from program import column, export, read_csv, shared, tollsweep, write_study


def test_a_scheme_is_not_credited_with_the_existing_tolls(tmp_path):
    done = run_case("existing-revenue", tmp_path, [("optimize", "profile: [0, 1]\n  optimize")])
    expected = {"benefit": 547.4, "revenue": 21107.2, "revenue_change": 1107.2}
    assert {name: float(done.optima[0][name]) for name in expected} == approx(expected, abs=0.1)
    profile = export(done.store, "profiles")
    added = [revenue - 20000 for revenue in column(profile, "revenue")]
    assert column(profile, "revenue_change") == approx(added)
    assert re.search(r"revenue change.*\n.* 1107\.1", done.said)
    assert "raises 1107.20 more than the existing tolls" in report_text(done.store)


@pytest.mark.parametrize("model", ["alpha: 0", "alpha: 0.04"])
def test_tolls_under_toll_factor_are_a_transfer_as_with_a_class(tmp_path, model):
    changes = [("alpha: 0.04", model), ("optimize", "profile: [3]\n  optimize")]
    in_money = (", toll_factor: 1}", "}\nclasses: [{name: a, value_of_time: 60}]")
    weighed = run_case("toll-factor-welfare", tmp_path, changes)
    valued = run_case("toll-factor-welfare", tmp_path, [*changes, in_money])
    for table, last in ("optima", "toll"), ("profiles", "gradient"):
        ours, theirs = export(weighed.store, table), export(valued.store, table)
        for name in "objective", "benefit", "revenue_change", "surplus_change", last:
            assert column(ours, name) == approx(column(theirs, name), rel=1e-5)
    if model == "alpha: 0.04":
        assert column(weighed.optima, "toll") == approx([9.393], abs=1e-3)
        assert column(weighed.optima, "benefit") == approx([5693.0], abs=0.1)
    again = tollsweep("run", weighed.study, "-o", weighed.store, "--resume")
    assert "nothing to do" in again.stderr


USELESS_LINKS = {
    "apart": "",
    "a dead end": "4,2,7,40,0,1,1\n5,7,2,40,0,1,1\n",
    "the way back": "4,2,1,40,0,1,1\n",
    "a placeholder": "4,1,2,99999,0,1,1\n",
    "behind a placeholder": "4,1,5,99999,0,1,1\n5,5,2,60,0,1,1\n",
}


@pytest.mark.parametrize("kind", USELESS_LINKS)
def test_a_link_that_nobody_can_use_changes_nothing(tmp_path, kind):
    done = run_case("far-link", tmp_path, more_links=USELESS_LINKS[kind])
    assert column(export(done.store, "baselines"), "trips") == approx([1979], abs=0.5)
    assert column(done.optima, "toll") == approx([5.44], abs=0.005)
    assert column(done.optima, "benefit") == approx([2291], abs=0.5)


@pytest.mark.parametrize("alpha", ["0.04", "0.5"])
@pytest.mark.parametrize("kind", ["apart", "a placeholder"])
def test_nor_does_it_with_trees(tmp_path, kind, alpha):
    changes = [("0.04", alpha + "\nmodel: {choice: trees}"), ("max: 2", "max: 20")]
    link = USELESS_LINKS[kind] or "3,8,9,99999,0,1,1\n"
    (plain,) = run_case("optimum-at-max", tmp_path, changes).optima
    (row,) = run_case("optimum-at-max", tmp_path, changes, link).optima
    assert float(row["benefit"]) == approx(float(plain["benefit"]), rel=1e-3)
    assert float(row["benefit_error"]) == approx(float(plain["benefit_error"]), rel=0.01)


def test_a_road_that_only_congestion_makes_worthwhile_is_no_placeholder(tmp_path):
    (tmp_path / "l.csv").write_text("from,to,t0,delay,cap,power\n1,2,0.01,1,10,1\n1,2,45,0,1,1")
    (tmp_path / "d.csv").write_text("o,d,trips\n1,2,1000")
    study = write_study(tmp_path / "a.yaml", {"links": "l.csv", "demand": "d.csv"}, alpha=0.1)
    assert "placeholder" not in tollsweep("check", study).stdout


def test_check_and_the_report_say_what_alpha_means(tmp_path):
    """Ten links of one minute have a variance of 10 alpha, whichever its form."""
    cut = run_case("split-links", tmp_path)
    meaning = "Its perception error, as a standard deviation, is 1 (10.0%) at alpha 0.1"
    assert meaning in tollsweep("check", cut.study).stdout and meaning in report_text(cut.store)
    assert column(cut.optima, "benefit") == approx([1111.4], abs=0.1)
    whole = copy_of("optimum-at-max", tmp_path, [("0.04", "0.1")])
    assert "is 3.16 (31.6%) at alpha 0.1" in tollsweep("check", whole).stdout


def test_with_linear_variance_cutting_a_road_changes_nothing(tmp_path):
    linear = ("alpha: 0.1", "alpha: 0.1\nmodel: {variance: linear}")
    cut = run_case("split-links", tmp_path, [linear])
    whole = copy_of("split-links", tmp_path, [linear])
    rows = "link_id,from,to,t0,delay,capacity,power\na0,1,2,10,5,1000,4\nb0,1,2,15,3,1500,2"
    whole.with_name("links.csv").write_text(rows)
    tollsweep("run", whole, cwd=whole.parent)
    uncut = export(whole.with_suffix(".h5"), "optima")
    assert column(cut.optima, "benefit") == approx(column(uncut, "benefit"))


def test_akceliks_delay_may_be_per_unit_of_length(tmp_path):
    for key, cut, warned in ("", 12.13, True), ("link", 12.13, False), ("length", 2.56, False):
        changes = [("time_unit", f"akcelik_per: {key}, time_unit")] if key else []
        done = run_case("akcelik-per-link", tmp_path, changes)
        whole, *parts = column(export(done.store, "flows"), "time")
        assert (whole, sum(parts)) == approx((2.56, cut), abs=0.005)
        assert ("network.akcelik_per" in done.said) == warned
    study = copy_of("akcelik-per-link", tmp_path, changes, "x,2,3,1,600,,akcelik,1.6\n")
    assert "links.csv:13: network.akcelik_per" in tollsweep("check", study, status=2).stderr


def with_counts(tmp_path, case, alphas, counts):
    (tmp_path / "counts.csv").write_text("link_id,count\n" + counts)
    changes = [("demand.csv", f"demand.csv, counts: {tmp_path}/counts.csv"), alphas]
    return run_case(case, tmp_path, changes)


def test_the_measures_of_fit_follow_their_definitions(tmp_path):
    """The flows are 1,000 and 0."""
    done = with_counts(tmp_path, "hidden-peak", ("alpha: 0", "alpha: 0"), "1,700\n2,100")
    (row,) = export(done.store, "baselines")
    expected = {
        "count_rmse": 50_000**0.5,
        "count_percent_rmse": 50_000**0.5 / 4,
        "count_r_squared": 1 - 100_000 / 180_000,
        "flow_over_count": 1.25,
    }
    assert {name: float(row[name]) for name in expected} == approx(expected)
    assert "No alpha fits the counts" in done.said


def test_counts_that_no_alpha_bears_on_choose_none(tmp_path):
    alphas = ("alpha: 0", "alpha: [0, 0.1, 0.2]")
    done = with_counts(tmp_path, "equal-zones-at-alpha-0", alphas, "11,410\n12,390")
    assert "cannot tell these alphas apart" in done.said
    assert "fits the counts best" not in done.said + report_text(done.store)


def test_no_alpha_fits_fresnos_counts_and_none_leads_on_that_ground(tmp_path):
    network = {name: shared(f"public/fresno/{name}.csv") for name in ("links", "demand", "counts")}
    link = read_csv(network["counts"])[0]["link_id"]
    schemes = [{"name": "a", "tolls": {link: 1}}]
    keys = {"alpha": [0, 0.3, 3], "model": {"flow_error": 0.03}, "schemes": schemes}
    said = tollsweep("run", write_study(tmp_path / "a.yaml", network, **keys), cwd=tmp_path).stderr
    page = report_text(tmp_path / "a.h5")
    for text in said, page:
        assert "No alpha fits the counts" in text and "fits the counts best" not in text
        assert "mean of the counts would fit them better" in text
    assert "At alpha 0.3," in page
