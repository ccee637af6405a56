"""Each scenario is the study that its inputs make, and bad ones are refused."""

import h5py
import numpy as np
import pytest
import xarray

from money import COMMUTERS, LORRIES, OTHERS, varied_network
from program import CHAPTER, GRID, JOBS, column, export, read_csv, tollsweep, write_study

FIXED_DEMAND = {**CHAPTER, "demand": str(JOBS / "sumalee2006/trips.csv")}
SCHEMES = [
    {"name": "cordon", "links": [14, 15, 16], "profile": [0.1, 0.4], "optimize": {"max": 1}},
    {"name": "each", "links": [4, 7], "toll": "each", "optimize": {"max": 1, "robust": True}},
    {"name": "pair", "links": [4, 7], "toll": "independent", "optimize": {"max": 1, "starts": 1}},
    {"name": "where", "links": [4, 7, 14], "toll": "best", "count": 1, "optimize": {"max": 1}},
    {"name": "given", "tolls": {4: 0.2, 7: 0.1}},
]
VALUES = {
    "baselines": ("objective", "travel_time", "trips"),
    "profiles": ("benefit", "revenue", "gradient"),
    "optima": ("objective", "benefit"),
}


def rewritten(source, path, change):
    rows = [{**row, **change(row)} for row in read_csv(source)]
    path.write_text(
        "\n".join(",".join(map(str, row)) for row in [rows[0], *map(dict.values, rows)])
    )
    return str(path)


def assert_same(store, scenario, alone, tables=VALUES, tolerance=1e-6):
    for table, names in tables.items():
        ours, theirs = export(store, table, "--scenario", scenario), export(alone, table)
        assert theirs and {row["scenario"] for row in ours} == {scenario}
        for name in names:
            expected = column(theirs, name)
            assert column(ours, name) == pytest.approx(
                expected, abs=tolerance * max(map(abs, expected))
            ), (scenario, table, name)


def test_each_input_gives_what_a_separate_study_does(solve, tmp_path):
    links, demand = CHAPTER["links"], CHAPTER["demand"]
    shut = rewritten(
        links, tmp_path / "shut.csv", lambda r: {"capacity": 0} if r["link_id"] == "12" else {}
    )
    narrow = rewritten(
        links, tmp_path / "narrow.csv", lambda r: {"capacity": 900} if r["link_id"] == "4" else {}
    )
    wide = float(next(r["capacity"] for r in read_csv(links) if r["link_id"] == "4"))
    header, *pairs = open(demand).read().splitlines()
    (tmp_path / "evening.csv").write_text("\n".join([header, *pairs[2:]]))
    cases = {
        "scaled": ({"demand_scale": 1.3, "capacity_scale": 0.9},) * 2,
        "shut": ({"closed": [12]}, {"links": shut}),
        "works": ({"capacity_scale": 900 / wide, "links": [4]}, {"links": narrow}),
        "evening": ({"demand": "evening.csv"},) * 2,
    }
    study = {"alpha": [0, 0.3], "schemes": SCHEMES, "model": {"tolerance": 1e-11}}
    store = solve(scenarios=[{"name": n, **own} for n, (own, _) in cases.items()], **study)
    assert_same(store, "base", solve(**study), tolerance=0)
    for name, (_, network) in cases.items():
        alone = solve({**CHAPTER, **network}, **study)
        assert_same(store, name, alone)
        assert_same(store, name, alone, {"zones": ("surplus_change",), "robust": ("toll",)}, 1e-3)
        for table, key in ("zones", "zone"), ("flows", "link_id"):
            ours = export(store, table, "--scenario", name)
            assert [row[key] for row in ours] == [row[key] for row in export(alone, table)]
    on_12 = [r for r in export(store, "flows", "--scenario", "shut") if r["link_id"] == "12"]
    assert {(row["flow"], row["time"]) for row in on_12} == {("0", "")}


def test_a_scenario_may_name_another_matrix(solve, tmp_path):
    with h5py.File(tmp_path / "day.omx", "w") as file:
        file["lookup/zone"] = [1, 5, 7]
        file["data/am"] = [[0, 900.0, 0], [0, 0, 700], [0, 0, 0]]
        file["data/pm"] = [[0, 0, 0], [1100.0, 0, 0], [800, 600, 0]]
    network = {**CHAPTER, "demand": "day.omx", "matrix": "am", "elasticity": -0.5}
    study = {"alpha": 0.3, "objective": "welfare", "schemes": SCHEMES[:1], "store": {"pairs": True}}
    store = solve(network, scenarios=[{"name": "pm", "matrix": "pm"}], **study)
    alone = solve({**network, "matrix": "pm"}, **study)
    assert_same(store, "pm", alone, {**VALUES, "pairs": ("origin", "destination", "trips")})


def test_a_closure_moves_the_no_travel_costs_that_follow_from_free_flow_times(solve, tmp_path):
    shut = rewritten(
        CHAPTER["links"],
        tmp_path / "shut.csv",
        lambda row: {"capacity": 0} if row["link_id"] == "16" else {},
    )
    network = {**FIXED_DEMAND, "no_travel_factor": 1.5}
    study = {"alpha": 0.3, "schemes": SCHEMES[-1:]}
    store = solve(network, scenarios=[{"name": "shut", "closed": 16}], **study)
    alone = solve({**network, "links": shut}, **study)
    assert_same(store, "shut", alone, {"baselines": ("trips",), "optima": ("benefit",)})


@pytest.mark.parametrize("alpha", [0, 0.3])
def test_inputs_may_be_for_one_class(solve, tmp_path, alpha):
    network = varied_network(tmp_path)
    study = {"alpha": alpha, "objective": "welfare", "model": {"quantiles": 2, "tolerance": 1e-11}}
    study["schemes"] = [{"name": "a", "links": [4, 14], "profile": [0.5], "optimize": {"max": 3}}]

    def classes(commuters=(), others=(), lorries=()):
        return [
            {**COMMUTERS, "share": 0.6, **dict(commuters)},
            {**OTHERS, "share": 0.4, **dict(others)},
            {**LORRIES, "demand": "lorries.csv", **dict(lorries)},
        ]

    for name, scale in ("lorries", 0.05), ("more", 0.1):
        rewritten(
            network["demand"],
            tmp_path / f"{name}.csv",
            lambda r: {"trips": scale * float(r["trips"])},
        )
    cases = {
        "rich": (
            {"value_of_time_scale": 2, "class": ["commuters", "others"]},
            classes(
                {"value_of_time": {"lognormal": {"median": 30, "sigma": 0.6}}},
                {"value_of_time": {"uniform": [12, 60]}},
            ),
        ),
        "loose": ({"elasticity": -0.4, "class": "others"}, classes(others={"elasticity": -0.4})),
        "freight": (
            {"demand_scale": 2, "class": "lorries"},
            classes(lorries={"demand": "more.csv"}),
        ),
        "table": (
            {"demand": "more.csv", "class": "lorries"},
            classes(lorries={"demand": "more.csv"}),
        ),
    }
    scenarios = [{"name": name, **own} for name, (own, _) in cases.items()]
    store = solve(network, classes=classes(), scenarios=scenarios, **study)
    for name, (_, changed) in cases.items():
        assert_same(store, name, solve(network, classes=changed, **study))


def test_with_trees_a_scenario_is_within_its_error_of_a_separate_study(solve):
    links = [row["link_id"] for row in read_csv(GRID["links"])[10:14]]
    profile = {"from": 0, "to": 4, "points": 5}
    study = {
        "alpha": 0.05,
        "objective": "welfare",
        "schemes": [{"name": "a", "links": links, "profile": profile, "optimize": {"max": 4}}],
    }
    network, model = {**GRID, "elasticity": -0.3}, {"flow_error": 0.01}
    cases = {
        "busy": {"demand_scale": 1.3, "elasticity": -0.6},
        "jammed": {"capacity_scale": 0.4},
        "quiet": {"demand_scale": 0.8},
    }
    scenarios = [{"name": name, **own} for name, own in cases.items()]
    scenarios += [{"name": "same", "demand_scale": 1}, {"name": "again", "seed": 9}]
    store = solve(network, model=model, scenarios=scenarios, **study)
    assert max(column(export(store, "baselines"), "flow_error")) <= 0.01
    for name, own in cases.items():
        alone = solve({**network, **own}, model=model, **study)
        for table in "profiles", "optima":
            for a, b in zip(export(store, table, "--scenario", name), export(alone, table)):
                error = np.hypot(*column([a, b], "benefit_error"))
                assert float(a["benefit"]) == pytest.approx(float(b["benefit"]), abs=3 * error)
    base, same, again = (
        column(export(store, "profiles", "--scenario", n), "benefit")
        for n in ("base", "same", "again")
    )
    assert same == base and again != base


def test_with_trees_a_toll_on_a_closed_link_changes_exactly_nothing(solve):
    store = solve(
        {**GRID, "elasticity": -0.3},
        alpha=0.05,
        model={"flow_error": 0.02},
        schemes=[{"name": "a", "tolls": {11: 2}}],
        scenarios=[{"name": "shut", "closed": 11}],
    )
    base, shut = column(export(store, "optima"), "benefit")
    assert base != 0 and shut == 0


@pytest.mark.parametrize(
    "model",
    [{"choice": "ghk", "draws": 64}, {"choice": "clark", "solver": "optimal-step"}]
    + [{"choice": "monte-carlo", "tolerance": 0.02}],
)
def test_every_method_takes_scenarios(solve, model):
    study = {"alpha": 1, "schemes": [SCHEMES[-1]]}
    store = solve(model=model, scenarios=[{"name": "s", "demand_scale": 1.2, "seed": 4}], **study)
    alone = solve({**CHAPTER, "demand_scale": 1.2}, model={**model, "seed": 4}, **study)
    assert_same(store, "s", alone, {"optima": ("benefit",)})


def test_sets_are_named_listed_and_stored_in_their_own_groups(solve, tmp_path):
    scenarios = [
        {"name": "=a/b", "closed": {"from": 6, "to": 4}},
        {
            "name": "grid",
            "elasticity": [-0.2, -0.5],
            "demand_scale": {"from": 1, "to": 2, "points": 3},
        },
        {"name": "risk", "samples": 4, "demand_scale": {"uniform": [0.9, 1.1]}},
    ]
    store = solve(FIXED_DEMAND, alpha=[0, 1], schemes=SCHEMES[:1], scenarios=scenarios)
    rows = export(store, "scenarios")
    assert list(rows[0]) == ["scenario", "set", "demand_scale", "elasticity", "closed"]
    assert [row["scenario"] for row in rows[:4]] == ["base", "'=a/b", "grid/1", "grid/2"]
    assert [(r["elasticity"], r["demand_scale"]) for r in rows[2:8]] == [
        (e, d) for e in ("-0.2", "-0.5") for d in ("1", "1.5", "2")
    ]
    assert len(export(store, "optima", "--scenario", "risk", "--scenario", "grid/2")) == 10
    assert not export(store, "flows", "--scenario", "risk") + export(
        store, "zones", "--scenario", "risk"
    )
    said = tollsweep("export", store, "optima", "--scenario", "risk/5", status=2).stderr
    assert "none called 'risk/5'" in said and "risk (/1 to /4)" in said
    assert (
        "12 scenarios: base, and 11 in 3 sets"
        in tollsweep("check", store.with_suffix(".yaml")).stdout
    )
    with h5py.File(store) as file:
        assert file["optima/cordon/benefit"].shape == (2, 1)
        assert "flow" in file["scenarios/grid/optima/cordon"]
        assert "flow" not in file["scenarios/risk/optima/cordon"]
        assert file["scenarios/=a%2Fb"].attrs["name"] == "=a/b"
    with xarray.open_dataset(store, group="scenarios/grid/profiles/cordon") as curves:
        assert curves.benefit.dims == ("scenario", "alpha", "link_set", "toll")
        wanted = export(store, "profiles", "--scenario", "grid/5", "--alpha", "1")
        assert list(curves.benefit.sel(scenario="grid/5", alpha=1)[0]) == column(wanted, "benefit")
    with xarray.open_dataset(store, group="scenarios/risk/outcomes/cordon") as outcomes:
        wanted = [
            r for r in export(store, "outcomes", "--scenario", "risk") if r["design"] == "base"
        ]
        assert list(outcomes.regret.sel(design="base").values.ravel()) == column(wanted, "regret")
    kept = solve(
        FIXED_DEMAND, alpha=0, schemes=SCHEMES[:1], scenarios=scenarios[2:], store={"flows": True}
    )
    assert export(kept, "flows", "--scenario", "risk") and export(
        kept, "zones", "--scenario", "risk"
    )


@pytest.mark.parametrize(
    "entry, key, words",
    [
        (
            {"samples": 8, "demand_scale": {"normal": {"mean": 1, "sd": 0.5}}},
            "demand_scale",
            "from -1 to 3",
        ),
        ({"samples": 8, "elasticity": {"uniform": [-0.5, 0.1]}}, "elasticity", "leave the range"),
        (
            {"samples": 8, "elasticity": {"lognormal": {"median": 1, "sigma": 1}}},
            "elasticity",
            "leave",
        ),
        (
            {"samples": 8, "demand_scale": {"triangular": [1, 3, 2]}},
            "demand_scale.triangular",
            "likeliest",
        ),
        ({"demand_scale": {"uniform": [1, 2]}}, "demand_scale", "needs 'samples'"),
        ({"samples": 8, "demand_scale": 2}, "samples", "nothing here varies"),
        ({"samples": 1e9, "demand_scale": [1, 2]}, "samples", "past the limit"),
        ({"demand_scale": 0}, "demand_scale", "outside"),
        ({"seed": [1, 2.5]}, "seed", "whole number"),
        ({"closed": [14, 15, 16]}, "closed", "trips with no route, as from zone"),
        ({"closed": [99]}, "closed[1]", "unknown link"),
        ({"demand_scale": 2, "links": [4]}, "links", "capacity_scale"),
        ({"value_of_time_scale": 2}, "value_of_time_scale", "classes"),
        ({"demand_scale": 2, "class": "cars"}, "class", "classes"),
        ({"elasticity": -0.3}, "elasticity", "no-travel"),
        ({"demand": "absent.csv"}, "demand", "no file"),
        ({"demand": CHAPTER["links"]}, "demand", "holds links"),
    ],
)
def test_bad_input_names_the_scenario_and_the_key(tmp_path, entry, key, words):
    study = write_study(tmp_path / "s.yaml", alpha=1, scenarios=[{"name": "odd", **entry}])
    said = tollsweep("check", study, status=2).stderr
    assert f"scenarios['odd'].{key}: " in said and words in said, said


def test_names_must_differ_and_the_limit_on_points_counts_scenarios(tmp_path):
    def refusal(*names, **keys):
        scenarios = [{"name": name, "demand_scale": [1, 2, 3]} for name in names]
        study = write_study(tmp_path / "s.yaml", alpha=1, scenarios=scenarios, **keys)
        return tollsweep("check", study, status=2).stderr

    assert "as written" in refusal("base")
    assert "two scenarios" in refusal("a", "a")
    assert "the set 'a'" in refusal("a/1", "a")
    long = {"name": "a", "links": [4], "profile": {"from": 0, "to": 1, "points": 3e7}}
    assert "1.2e+08 points over its 4 scenarios" in refusal("a", schemes=[long])
