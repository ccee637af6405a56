"""The public networks, against published and independently computed flows."""

import re
from collections import Counter

import h5py
import numpy as np
import pytest
from pytest import approx

from program import (
    DATA,
    column,
    export,
    flow_error,
    read_csv,
    shared,
    slow,
    thorough,
    tntp,
    tollsweep,
    write_study,
)


def gmns(name, **more):
    return {
        "links": shared(f"public/gmns/{name}/link.csv"),
        "demand": shared(f"public/gmns/{name}/demand.csv"),
        **more,
    }


def flows_of(store):
    return column(export(store, "flows"), "flow")


@pytest.mark.parametrize(
    "network",
    [
        lambda: tntp("Braess"),
        lambda: tntp("NineNode"),
        lambda: gmns("friedrichshain"),
        lambda: tntp("Barcelona"),
        lambda: tntp("ChicagoSketch"),
        lambda: tntp("Terrassa-Asym"),
        lambda: gmns("lima", length_unit="foot"),
        pytest.param(lambda: tntp("Austin"), marks=slow),
        pytest.param(lambda: tntp("berlin-center"), marks=slow),
        pytest.param(lambda: tntp("munich", drop_unroutable=True), marks=slow),
    ],
)
def test_networks_converge_and_conserve_flow(solve, network):
    with h5py.File(solve(network(), alpha=[0, 0.05])) as store:

        def net_inflow(amounts, starts, ends):
            nodes = len(store["network/node"])
            return np.bincount(store[ends][:].astype(int), amounts, nodes) - np.bincount(
                store[starts][:].astype(int), amounts, nodes
            )

        trips = store["demand/trips"][:]
        expected = net_inflow(trips, "demand/origin_index", "demand/destination_index")
        for flow in store["baselines/flow"]:
            assert flow.min() >= 0
            assert net_inflow(flow, "network/from_index", "network/to_index") == approx(
                expected, abs=1e-10 * trips.sum()
            )


@pytest.mark.parametrize(
    "name, factors, beckmann",
    [
        ("Barcelona", {}, 1265654.92203176),
        ("ChicagoSketch", {"distance_factor": 0.04, "toll_factor": 0.02}, 17313018.7387477),
    ],
)
def test_wardrop_reaches_the_published_beckmann_values(solve, name, factors, beckmann):
    store = solve(tntp(name, **factors), alpha=0, model={"tolerance": 1e-10})
    assert column(export(store, "baselines"), "beckmann") == approx([beckmann], rel=1e-9)


def test_sioux_falls_matches_the_reference_flows(solve):
    best_known = np.loadtxt(shared("public/tntp/SiouxFalls_flow.tntp"), skiprows=1, usecols=2)
    wardrop = solve(tntp("SiouxFalls"), alpha=0, model={"tolerance": 1e-10})
    assert flow_error(flows_of(wardrop), best_known) < 1e-6
    for alpha, error in ((0.05, 0.0005), (0.3, 0.003)):
        reference = column(read_csv(DATA / f"siouxfalls_alpha{alpha}_flows.csv"), "flow")
        assert flow_error(flows_of(solve(tntp("SiouxFalls"), alpha=alpha)), reference) < error


@thorough
def test_chicago_on_routes_is_near_the_reference_and_nearer_with_a_tighter_target(solve):
    reference = column(read_csv(shared("reference/chicagosketch_alpha0.05_flows.csv")), "flow")
    default, tighter = (
        flow_error(flows_of(solve(tntp("ChicagoSketch"), alpha=0.05, model=model)), reference)
        for model in ({"choice": "mendell-elston"}, {"missed_share": 0.025})
    )
    assert tighter < default < 0.015


@pytest.mark.parametrize("mu", [0, 0.5, 1])
def test_the_gradient_on_sioux_falls_matches_central_differences(solve, mu):
    step = 1e-3
    rows = export(
        solve(
            tntp("SiouxFalls"),
            alpha=[0.05, 0.3],
            objective={"mu": mu},
            model={"tolerance": 1e-12},
            schemes=[{"name": "a", "links": [16, 19, 29], "profile": [3 - step, 3, 3 + step]}],
        ),
        "profiles",
    )
    for at in (1, 4):
        below, _, above = column(rows[at - 1 : at + 2], "objective")
        assert float(rows[at]["gradient"]) == approx((above - below) / (2 * step), rel=1e-5)


def test_a_sweep_of_sioux_falls_covers_its_76_links(solve):
    rows = export(
        solve(
            tntp("SiouxFalls"),
            alpha=0.05,
            schemes=[{"name": "a", "links": "all", "toll": "each", "optimize": {"max": 20}}],
        ),
        "optima",
    )
    assert Counter(row["converged"] for row in rows) == {"1": 76}
    assert 0 <= min(column(rows, "benefit")) < max(column(rows, "benefit"))


def test_a_toll_undoes_the_braess_paradox(solve):
    store = solve(
        tntp("Braess"),
        alpha=0,
        objective={"mu": 0},
        schemes=[{"name": "a", "links": [4], "optimize": {"max": 50}}],
    )
    assert column(export(store, "baselines") + export(store, "optima"), "travel_time") == approx(
        [552, 498]
    )


def test_tntp_gmns_and_omx_give_the_same_flows(solve, tmp_path):
    omx = shared("public/omx/SiouxFalls.omx")
    expected = flows_of(solve(tntp("SiouxFalls"), alpha=[0, 0.05]))
    assert flows_of(solve({**tntp("SiouxFalls"), "demand": omx}, alpha=[0, 0.05])) == expected
    assert flows_of(solve(gmns("sioux_falls"), alpha=[0, 0.05])) == expected


def test_check_tells_what_it_read_and_what_is_suspicious(tmp_path):
    lima = tollsweep("check", write_study(tmp_path / "a.yaml", gmns("lima"), alpha=0))
    assert "2232 nodes, 6095 links, 417 zones" in lima.stdout
    assert "length_unit" in lima.stderr and "2476 trips within one zone" in lima.stderr
    munich = tollsweep("check", write_study(tmp_path / "b.yaml", tntp("munich"), alpha=0), status=2)
    assert re.search(r"\d+ to \d+ \([\d.]+ trips.*drop_unroutable", munich.stderr)


def test_no_route_cuts_through_the_zones_of_friedrichshain(solve):
    store = solve(gmns("friedrichshain"), alpha=0)
    assert column(export(store, "baselines"), "travel_time") == approx([728_609], abs=1)


def test_a_missed_target_is_warned_of(tmp_path):
    study = write_study(tmp_path / "a.yaml", tntp("SiouxFalls"), alpha=1, model={"max_routes": 2})
    assert "missed_share is above its target" in tollsweep("run", study, cwd=tmp_path).stderr
