"""Charges that a trip pays once, or up to a cap."""

import shutil
import statistics

import h5py
import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from money import three_classes
from program import (
    DATA,
    TABLES,
    column,
    export,
    flow_error,
    mpirun,
    read_csv,
    shared,
    slow,
    tntp,
    tollsweep,
    write_study,
)
from town import CENTRE, METHODS, TOWN, TURNS, small_network

AREA = {"name": "area", "links": {"touching": CENTRE}}
RULES = {"trip": {"per": "trip"}, "cap": {"cap": 5}, "length": {"per": "length", "cap": 6}}
# Two tolled links in a row, beside a free road.
PAIR = ["a O X 3 0.005", "b X D 4 0.005", "free O D 10 0.01"]


def reference_cases():
    for name in "SiouxFalls", "Barcelona":
        for rule in "once", "cap", "turns":
            yield name, rule, 0, {}
            yield name, rule, 0.05, {"choice": "trees"}
            if name == "SiouxFalls":
                yield name, rule, 0.05, {}


@pytest.mark.parametrize("name, rule, alpha, model", list(reference_cases()))
def test_the_reference_solutions_are_met(solve, name, rule, alpha, model):
    stem = name.lower()
    (row,) = (
        row
        for row in read_csv(shared("reference/trip_rules.csv"))
        if (row["network"], row["rule"], float(row["alpha"])) == (stem, rule, alpha)
    )
    network, scheme = tntp(name), {"name": "s", "links": "all", "profile": 0}
    if rule == "turns":
        network["turns"] = shared(f"reference/{stem}_turns.csv")
    else:
        scheme |= {"links": {"inside": row["inside"].split()}, "profile": float(row["toll"])}
        scheme |= {"per": "trip"} if rule == "once" else {"cap": float(row["cap"])}
    store = solve(network, alpha=alpha, model=model, schemes=[scheme], store={"flows": True})
    (point,) = export(store, "profiles")
    for key, error in ("travel_time", 1e-3), ("revenue", 5e-3):
        assert float(point[key]) == approx(float(row[key]), rel=error if alpha else 1e-5)
    flows = column(export(store, "flows", "--scheme", "s"), "flow")
    table = read_csv(shared(f"reference/{stem}_trip_rules_flows.csv"))
    error = flow_error(flows, column(table, f"{rule}_alpha{alpha}"))
    assert error < (0.004 if name == "SiouxFalls" else 0.007)


@pytest.mark.parametrize(
    "rule, paid",
    [({"per": "trip"}, 2), ({"cap": 3}, 3), ({"cap": 9}, 4), ({"per": "trip", "cap": 1}, 1)],
)
def test_two_roads_share_the_trips_by_what_a_trip_pays(solve, tmp_path, rule, paid):
    scheme = {"name": "s", "tolls": {"a": 2, "b": 2}, **rule}
    store = solve(small_network(tmp_path, PAIR, ["O D 1000"]), alpha=0, schemes=[scheme])
    paying = (13 - paid) / 0.02
    (zone,) = export(store, "zones")
    assert column([zone], "tolled_trips") == approx([paying])
    assert column([zone], "tolls_paid") == approx([paid * paying])


@pytest.mark.parametrize(
    "model",
    [{}, {"choice": "trees"}, {"choice": "monte-carlo"}, {"solver": "optimal-step"}],
    ids=str,
)
@pytest.mark.parametrize("rule", [{"per": "trip"}, {"cap": 1}], ids=str)
def test_every_method_gives_the_probit_share_after_the_multiplier(solve, tmp_path, model, rule):
    links = [" ".join([*link.split()[:4], "0"]) for link in PAIR]
    network = small_network(tmp_path, links, ["O D 1000"], time_unit="minute")
    classes = [
        {"name": "lorries", "share": 0.5, "value_of_time": 30, "toll_multiplier": 2},
        {"name": "exempt", "share": 0.5, "value_of_time": 30, "toll_multiplier": 0},
    ]
    scheme = {"name": "s", "tolls": {"a": 1, "b": 1}, **rule}
    store = solve(network, alpha=0.05, model=model, classes=classes, schemes=[scheme])
    shares = norm.cdf([-1, 3], scale=(0.05 * 125) ** 0.5)
    zones = export(store, "zones")
    assert column(zones, "tolled_trips") == approx(500 * shares, abs=4)
    assert column(zones, "tolls_paid") == approx([1000 * shares[0], 0], abs=8)


@pytest.mark.parametrize("method", METHODS)
def test_a_rule_that_never_binds_gives_the_plain_toll(solve, method):
    # No trip takes two of the links that leave one node.
    links = {"links": ["C-N1", "C-S1"], "profile": [0, 1.5]}
    schemes = [
        {"name": "plain", **links},
        {"name": "cap", **links, "cap": 1000},
        {"name": "trip", **links, "per": "trip"},
        {"name": "each", **links, "toll": "each"},
        {"name": "each trip", **links, "toll": "each", "per": "trip"},
    ]
    store = solve(TOWN, **METHODS[method], objective="welfare", schemes=schemes)
    plain, cap, trip, each, each_trip = (
        export(store, "profiles", "--scheme", scheme["name"]) for scheme in schemes
    )
    for one, other in (plain, cap), (plain, trip), (each, each_trip):
        assert column(other, "benefit")[0] == 0
        margin = 0.5 * float(one[1]["benefit_error"] or 0.001)
        assert column(other, "benefit") == approx(column(one, "benefit"), abs=margin)
        assert column(other, "revenue") == approx(column(one, "revenue"), rel=1e-3)


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.5}], ids=str)
@pytest.mark.parametrize("method", ["wardrop", "routes"])
def test_gradients_match_differences_from_a_toll_of_zero_up(solve, method, objective):
    keys = METHODS[method]
    classes = [
        {"name": "cars", "share": 0.8, "value_of_time": 47, "elasticity": -0.4},
        {"name": "lorries", "share": 0.2, "value_of_time": 90, "pce": 2, "toll_multiplier": 1.3},
    ]
    store = solve(
        TURNS,
        alpha=keys["alpha"],
        model={**keys["model"], "gradient": "both", "difference_step": 1e-4},
        objective=objective,
        classes=classes,
        schemes=[
            {**AREA, **rule, "name": name, "profile": [0, 0.61]} for name, rule in RULES.items()
        ],
    )
    rows = export(store, "profiles")
    assert column(rows, "gradient") == approx(column(rows, "gradient_differences"), rel=1e-5)


@pytest.mark.parametrize("rule", [{"per": "trip"}, {"cap": 8}], ids=str)
def test_slopes_on_trees_are_those_on_routes_even_beside_a_kink(solve, rule):
    links = {"inside": [10, 11, 14, 15, 16, 17, 19]}
    schemes = [{"name": "s", "links": links, "profile": [0, 1.9, 2.1, 3.9, 4.1, 7.9, 8.1], **rule}]
    keys = {"alpha": 0.05, "objective": "welfare", "schemes": schemes}
    exact = column(export(solve(tntp("SiouxFalls"), **keys), "profiles"), "gradient")
    seeds = [{"name": "seeds", "seed": [2, 3, 4, 5]}]
    store = solve(tntp("SiouxFalls"), model={"choice": "trees"}, scenarios=seeds, **keys)
    sampled = np.reshape(column(export(store, "profiles"), "gradient"), (5, -1)).mean(axis=0)
    assert sampled == approx(exact, abs=0.03 * max(map(abs, exact)))


@pytest.mark.parametrize(
    "network, links",
    [
        (lambda: TURNS, AREA["links"]),
        pytest.param(
            lambda: tntp("ChicagoSketch"), {"touching": list(range(493, 499))}, marks=slow
        ),
    ],
)
def test_stated_errors_are_honest_over_twenty_seeds(solve, network, links):
    store = solve(
        network(),
        alpha=0.05,
        model={"choice": "trees"},
        objective="welfare",
        schemes=[{"name": name, "links": links, **RULES[name], "profile": 1.8} for name in RULES],
        scenarios=[{"name": "seeds", "seed": list(range(2, 21))}],
    )
    for name in RULES:
        rows = export(store, "profiles", "--scheme", name)
        spread = statistics.stdev(column(rows, "benefit"))
        assert 0.5 < spread / statistics.median(column(rows, "benefit_error")) < 1.6


@pytest.mark.parametrize("method", ["wardrop", "trees", pytest.param("routes", marks=slow)])
def test_an_optimum_is_as_good_as_a_fine_grid_within_a_range_far_too_wide(solve, method):
    grid = {"profile": {"from": 0, "to": 8, "points": 17}, "optimize": {"max": 1e5}}
    schemes = [{**AREA, **rule, "name": name, **grid} for name, rule in RULES.items()]
    network = {**TURNS, "elasticity": -0.4}
    store = solve(
        network,
        alpha=METHODS[method]["alpha"],
        objective="welfare",
        schemes=schemes,
        model={"choice": "trees"} if method == "trees" else {},
    )
    for optimum in export(store, "optima"):
        best = max(column(export(store, "profiles", "--scheme", optimum["scheme"]), "benefit"))
        assert float(optimum["benefit"]) > 0.995 * best > 0


@pytest.mark.parametrize("method", METHODS)
def test_no_pair_pays_more_than_the_rule_allows(solve, method):
    tolls = dict.fromkeys(["N1-C", "C-S1", "S1-S2", "N2-N1", "E1-C"], 2)
    schemes = [{"name": name, "tolls": tolls, **RULES[name]} for name in ("trip", "cap")]
    store = solve(TURNS, **METHODS[method], schemes=schemes, store={"pairs": True})
    for name, most in ("trip", 2), ("cap", 5):
        pairs = [
            r for r in export(store, "pairs", "--scheme", name) if float(r["tolled_trips"]) > 1
        ]
        fares = [float(row["tolls_paid"]) / float(row["tolled_trips"]) for row in pairs]
        assert min(fares) == approx(2, rel=0.01) and max(fares) <= 1.01 * most
        assert max(fares) > 0.75 * most


def test_two_like_zones_pay_alike_wherever_they_go(solve, tmp_path):
    """At alpha 0 the flows do not say who takes the tolled road."""
    spurs = ["p P O 1 0", "q Q O 1 0", "y D Y 1 0", "z D Z 1 0", "yz Y Z 9 0"]
    network = small_network(tmp_path, PAIR + spurs, ["P Y 500", "Q Z 500"])
    store = solve(
        network, alpha=0, schemes=[{"name": "s", "tolls": {"a": 2, "b": 2}, "per": "trip"}]
    )
    assert column(export(store, "zones"), "tolled_trips") == approx([275, 275])


def test_all_features_together_give_one_result_on_any_ranks_and_threads(tmp_path):
    study = write_study(
        tmp_path / "s.yaml",
        {**TURNS, "elasticity": -0.3},
        alpha=[0, 0.05],
        model={"choice": "trees", "flow_error": 0.02, "quantiles": 2},
        objective="welfare",
        classes=three_classes(["C-N1"]),
        schemes=[
            {**AREA, "per": "trip", "optimize": {"max": 4, "robust": True}},
            {
                "name": "gates",
                "links": ["N2-N1", "E2-E1"],
                "toll": "each",
                "cap": 1,
                "optimize": {"max": 2},
            },
        ],
        scenarios=[{"name": "works", "closed": "E1-C", "demand_scale": 1.1}],
    )
    tollsweep("run", study, "-o", tmp_path / "a.h5", "--threads", 2)
    tollsweep("run", study, "-o", tmp_path / "b.h5", "--threads", 1, launcher=mpirun(3))
    for table in *TABLES, "turns", "outcomes":
        assert export(tmp_path / "a.h5", table) == export(tmp_path / "b.h5", table)
    assert min(column(export(tmp_path / "a.h5", "optima"), "benefit")) > 0


@pytest.mark.parametrize(
    "links, count",
    [
        ({"cordon": CENTRE}, 8),
        ({"boundary": CENTRE}, 16),
        ({"inside": CENTRE}, 32),
        ({"touching": CENTRE}, 48),
        ({"touching": CENTRE, "except": {"where": {"link_type": "street"}}}, 16),
        ({"touching": CENTRE, "except": {"inside": CENTRE, "except": "C-N1"}}, 17),
        ([{"cordon": CENTRE}, "C-N1", {"except": ["N2-N1", "N3-N2"]}], 8),
        ({"except": {"touching": CENTRE}}, 48),
    ],
)
def test_links_are_chosen_by_their_ends_and_exceptions(tmp_path, links, count):
    schemes = [{"name": "s", "links": links, "profile": 1}]
    study = write_study(tmp_path / "s.yaml", TOWN, alpha=0, schemes=schemes)
    assert f"uniform on {count} links" in tollsweep("check", study).stdout


@pytest.mark.parametrize(
    "scheme, said",
    [
        ("links: all, toll: independent, optimize: {max: 1}, per: trip", "pays one level"),
        ("tolls: {C-N1: 1, C-S1: 2}, per: trip", "these have several, such as 1 and 2"),
        ("links: all, profile: 1, cap: 0", "cap"),
        ("links: {cordon: [C], except: all}, profile: 1", "this leaves no link"),
        ("links: {cordon: [C], touching: [C]}, profile: 1", "give either"),
        ("links: &a {except: *a}, profile: 1", "nested too deeply"),
    ],
)
def test_a_bad_scheme_is_refused_with_its_line(tmp_path, scheme, said):
    (tmp_path / "s.yaml").write_text(f"network: {TOWN}\nalpha: 0\nschemes: [{{name: s, {scheme}}}]")
    message = tollsweep("check", tmp_path / "s.yaml", status=2).stderr
    assert "s.yaml:3" in message and said in message


def test_a_store_of_format_4_opens_whole_and_resumes_only_under_its_rules(tmp_path):
    store = shutil.copy(DATA / "format4.h5", tmp_path)
    with h5py.File(store) as file:
        assert file.attrs["format_version"] == 4
        stored = file["optima/licence/turn_flow"][:].ravel().tolist()
    assert column(export(store, "turns", "--scheme", "licence"), "flow") == stored
    assert [(row["per"], row["cap"]) for row in export(store, "schemes")] == [
        ("trip", ""),
        ("length", "6"),
    ]
    text = (DATA / "format4.yaml").read_text().replace("../..", str(DATA.parents[1]))
    for old, new, said in [
        ("", "", "nothing to do"),
        ("cap: 6", "cap: 7", "scheme 'distance' changed"),
        ("per: trip", "per: link", "scheme 'licence' changed"),
        ("u_turns: true", "u_turns: false", "the turn rules changed"),
    ]:
        (tmp_path / "s.yaml").write_text(text.replace(old, new))
        done = tollsweep(
            "run", tmp_path / "s.yaml", "-o", store, "--resume", status=2 if old else 0
        )
        assert said in done.stderr
