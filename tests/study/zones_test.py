"""Zones that are alike fare alike, and each gain has its error."""

import math
from statistics import fmean, stdev

import pytest
from pytest import approx

from cases import report_text, run_case
from program import column, export, tntp


def test_small_zones_have_their_own_gains_and_honest_errors(tmp_path):
    gains, errors = [], []
    for seed in range(30):
        done = run_case("small-zones", tmp_path, [("trees", f"trees, seed: {seed}")])
        small = export(done.store, "zones")[1:]
        assert column(small, "tolls_paid") == approx([30 * 0.860] * 10, rel=0.04)
        gains += column(small, "surplus_change")
        errors += column(small, "surplus_change_error")
    assert fmean(gains) == approx(30 * -0.304, rel=0.015)
    assert 1 / 1.5 < stdev(gains) / math.sqrt(fmean(error**2 for error in errors)) < 1.5


def test_a_zone_that_cannot_be_told_from_zero_is_not_coloured(tmp_path):
    nodes = tmp_path / "nodes.csv"
    places = [f"{node},{node},{node % 7}" for node in [*range(12), 100, 200]]
    nodes.write_text("\n".join(["node_id,x,y", *places]))
    mapped = ("time_unit", f"nodes: {nodes}, time_unit")
    # At this toll, the time that travellers save about makes up for what they pay.
    for toll, untold in (0.4, True), (4, False):
        done = run_case("small-zones", tmp_path, [mapped, ("'1': 2", f"'1': {toll}")])
        rows = export(done.store, "zones")
        pairs = zip(column(rows, "surplus_change"), column(rows, "surplus_change_error"))
        assert any(abs(gain) < 2 * error for gain, error in pairs) == untold
        assert ("cannot be told from zero" in report_text(done.store)) == untold


@pytest.mark.parametrize(
    "more_links, paid",
    [
        ("", 1193),
        ("3,100,200,15,3,100,1\n", 1193),  # A third road, which takes 100 of the trips.
        ("3,100,150,5,1,100,1\n4,150,200,6,2,100,1\n5,150,200,7,1,50,1\n", 1193),
    ],
)
def test_equal_zones_get_equal_bills_at_alpha_0(tmp_path, more_links, paid):
    done = run_case("equal-zones-at-alpha-0", tmp_path, more_links=more_links)
    rows = export(done.store, "zones")
    assert column(rows, "tolls_paid") == approx([paid] * 4, abs=0.5)
    assert column(rows, "tolled_trips") == approx([paid / 6] * 4, abs=0.1)
    assert not any(row["surplus_change_error"] for row in rows)


def test_bills_at_alpha_0_do_not_depend_on_the_order_of_the_links(solve, tmp_path):
    network = tntp("SiouxFalls")
    links = export(solve(network, alpha=0), "links")
    bills = []
    for rows in links, links[::-1]:
        form = "{link_id},{from_node},{to_node},{free_flow_time},0.15,{capacity},4"
        lines = [form.format(**row) for row in rows]
        (tmp_path / "l.csv").write_text("\n".join(["link_id,from,to,t0,b,capacity,power", *lines]))
        schemes = [{"name": "a", "tolls": {49: 4, 52: 4, 53: 3, 58: 3, 25: 2, 26: 2}}]
        store = solve({**network, "links": "l.csv"}, alpha=0, schemes=schemes)
        bills.append({row["zone"]: float(row["tolls_paid"]) for row in export(store, "zones")})
    assert bills[1] == approx(bills[0], abs=0.002 * max(bills[0].values()))
