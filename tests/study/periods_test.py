"""A day's traffic: its periods, and the trips that move between them."""

import statistics
from collections import Counter

import pytest
from pytest import approx

from days import CORDON, CORRIDOR_DAY, DAILY_TRIPS, corridor, town_day, uneven_day
from money import COMMUTERS
from package import ts
from program import CHAPTER, DATA, TABLES, column, export, mpirun, read_csv, thorough, tollsweep
from town import METHODS, TOWN, TURNS

REFERENCE = read_csv(DATA / "corridor_periods.csv")
CASES = sorted({(row["alpha"], row["retiming"], row["elasticity"]) for row in REFERENCE})
ROAD = {"links": [1], "optimize": {"max": 12}}
DESIGNS = [
    {"name": "given", "tolls": {"1": 6}, "periods": {"peak": 1, "shoulder": 0.5}},
    {"name": "flat", **ROAD},
    {"name": "peak_only", "periods": ["peak"], **ROAD},
    {"name": "by_period", "by_period": True, **ROAD},
]
GATES = ["BC", "EF", "BE"]
TARIFFS = {"link": {}, "trip": {"per": "trip"}, "cap": {"per": "length", "cap": 3}}


def corridor_rows(solve, folder, case, **model):
    """Each reference row, with our optimum and its periods."""
    alpha, retiming, elasticity = map(float, case)
    study = corridor(folder, retiming=retiming, elasticity=elasticity)
    store = solve(**study, alpha=alpha, model=model, schemes=DESIGNS)
    for row in REFERENCE:
        if (row["alpha"], row["retiming"], row["elasticity"]) == case:
            (optimum,) = export(store, "optima", "--scheme", row["design"])
            yield row, optimum, export(store, "periods", "--scheme", row["design"])


@pytest.mark.parametrize("case", CASES)
def test_the_corridors_reference_is_met(solve, tmp_path, case):
    for row, optimum, periods in corridor_rows(solve, tmp_path, case):
        assert float(optimum["benefit"]) == approx(float(row["benefit"]), rel=1e-4)
        for ours in periods:
            name = ours["period"]
            assert float(ours["trips"]) == approx(float(row[f"trips_{name}"]), rel=1e-4)
            assert float(ours["toll"]) == approx(float(row[f"toll_{name}"]), rel=0.01, abs=1e-4)
        assert sum(column(periods, "revenue_change")) == approx(float(optimum["revenue"]))


@pytest.mark.parametrize("case", [case for case in CASES if case[0] != "0"])
def test_trees_meet_it_within_twice_their_error(solve, tmp_path, case):
    for row, optimum, _ in corridor_rows(solve, tmp_path, case, choice="trees"):
        error = float(optimum["benefit_error"])
        assert abs(float(optimum["benefit"]) - float(row["benefit"])) < 2 * error < 300


def accuracy(method, *optima):
    errors = [float(row["benefit_error"] or 0) for row in optima]
    return {"abs": 3 * sum(errors)} if method == "trees" else {"rel": 2e-6}


@pytest.mark.parametrize("tariff", TARIFFS)
@pytest.mark.parametrize("method", METHODS)
def test_with_no_retiming_a_day_is_the_sum_of_separate_studies(solve, tmp_path, method, tariff):
    day = uneven_day(tmp_path, elasticity=-0.4)
    factors = {"am": 1, "noon": 0.5, "pm": 0.25}
    scheme = {"name": "s", "tolls": dict.fromkeys(GATES, 0.8), **TARIFFS[tariff]}
    whole = solve(**day, **METHODS[method], schemes=[{**scheme, "periods": factors}])
    apart = []
    for period in day.pop("periods"):
        name = period["name"]
        network = {
            **day["network"],
            "demand": str(tmp_path / f"{name}.csv"),
            "capacity_scale": period.get("capacity_hours", period["hours"]),
            "columns": period.get("columns", {}),
        }
        tolls = dict.fromkeys(GATES, 0.8 * factors[name])
        shut = [{"name": "own", "closed": period.get("closed", []) or None, "demand_scale": 1}]
        store = solve(
            **{**day, "network": network},
            **METHODS[method],
            schemes=[{**scheme, "tolls": tolls}],
            scenarios=[{key: value for key, value in shut[0].items() if value}],
        )
        apart += export(store, "optima", "--scenario", "own")
    (optimum,) = export(whole, "optima")
    total = sum(column(apart, "benefit"))
    assert float(optimum["benefit"]) == approx(total, **accuracy(method, optimum, *apart))
    periods = export(whole, "periods", "--scheme", "s")
    for key in "trips", "travel_time", "revenue_change":
        share = 0.03 if method == "trees" else 1e-5
        assert column(periods, key) == approx(column(apart, key), rel=share)


@pytest.mark.parametrize("method", METHODS)
def test_no_travel_options_go_with_periods(solve, method):
    keys = {**METHODS[method], "schemes": [{"name": "s", "tolls": {"4": 0.3}}]}
    (alone,) = export(solve(**keys), "optima")
    periods = [{"name": "a", "hours": 1, "share": 0.25}, {"name": "b", "hours": 3, "share": 0.75}]
    (day,) = export(solve({**CHAPTER, "demand_scale": 4}, periods=periods, **keys), "optima")
    expected = 4 * float(alone["benefit"])
    assert float(day["benefit"]) == approx(expected, **accuracy(method, day, day))


@pytest.mark.parametrize("method", ["wardrop", "trees"])
def test_a_period_cut_in_two_changes_nothing(solve, method):
    day = town_day(retiming=0.1, elasticity=-0.3)
    keys = {**METHODS[method], "classes": [{**COMMUTERS, "share": 1}]}
    keys["model"] = {**keys["model"], "quantiles": 4}
    scheme = {**CORDON, "profile": [0, 1.5]}
    whole = solve(**day, **keys, schemes=[{**scheme, "periods": {"am": 1, "pm": 0.5}}])
    halves = [{"name": name, "hours": 1, "share": 0.15} for name in ("am1", "am2")]
    day["periods"] = halves + day["periods"][1:]
    cut = solve(**day, **keys, schemes=[{**scheme, "periods": {"am1": 1, "am2": 1, "pm": 0.5}}])
    (none, one), (_, other) = export(whole, "profiles"), export(cut, "profiles")
    assert float(none["benefit"]) == 0 == float(none["trips_change"])
    room = {"abs": float(one["benefit_error"])} if method == "trees" else {"rel": 1e-5}
    assert float(other["benefit"]) == approx(float(one["benefit"]), **room)


def test_on_routes_a_period_cut_in_two_changes_nothing(solve, tmp_path):
    day = corridor(tmp_path, retiming=0.2, elasticity=-0.3)
    scheme = {"name": "s", "tolls": {"1": 3}}
    whole = solve(**day, alpha=0.04, schemes=[{**scheme, "periods": ["shoulder"]}])
    (tmp_path / "half.csv").write_text("origin,destination,trips\nO,D,2500")
    half = {"hours": 1, "demand": str(tmp_path / "half.csv")}
    day["periods"][1:2] = [{"name": "a", **half}, {"name": "b", **half}]
    cut = solve(**day, alpha=0.04, schemes=[{**scheme, "periods": ["a", "b"]}])
    for key in "benefit", "trips_retimed":
        assert column(export(cut, "optima"), key) == approx(column(export(whole, "optima"), key))


@pytest.mark.parametrize("method", METHODS)
def test_with_no_elasticity_each_pair_keeps_its_trips(solve, tmp_path, method):
    schemes = [
        {"name": "none", "tolls": {"BC": 0}},
        {"name": "s", "tolls": dict.fromkeys(GATES, 2), "periods": ["am"]},
    ]
    day = uneven_day(tmp_path, retiming=0.1)
    store = solve(**day, **METHODS[method], schemes=schemes, store={"pairs": True})
    trips = {"none": Counter(), "s": Counter()}
    for row in export(store, "pairs"):
        trips[row["scheme"]][row["class"], row["origin"], row["destination"]] += float(row["trips"])
    assert trips["s"] == approx(trips["none"], rel=1e-9)
    assert trips["s"]["cars", "A", "F"] == approx(0.8 * 3600)
    (optimum,) = export(store, "optima", "--scheme", "s")
    periods = export(store, "periods", "--scheme", "s")
    assert abs(float(optimum["trips_change"])) < (0.01 if method == "trees" else 1e-6)
    before, after = (export(store, "pairs", "--scheme", name) for name in trips)
    left = [max(0, old - new) for old, new in zip(column(before, "trips"), column(after, "trips"))]
    assert float(optimum["trips_retimed"]) == approx(sum(left), rel=0.01) and sum(left) > 200
    for period in periods:
        rows = export(store, "pairs", "--scheme", "s", "--period", period["period"])
        assert sum(column(rows, "trips")) == approx(float(period["trips"]), rel=1e-4)
    for table in "pairs", "zones", "classes":
        parts = column(export(store, table, "--scheme", "s"), "surplus_change")
        assert sum(parts) == approx(float(optimum["surplus_change"]))


def test_periods_of_other_groups_exchange_no_trips(solve, tmp_path):
    day = corridor(tmp_path, retiming=0.2)
    day["periods"][2]["group"] = "late"
    store = solve(**day, alpha=0, schemes=[{"name": "s", "tolls": {"1": 5}, "periods": "peak"}])
    peak, shoulder, late = column(export(store, "periods", "--scheme", "s"), "trips_change")
    assert shoulder == approx(-peak) and shoulder > 100 and abs(late) < 1e-9


@pytest.mark.parametrize("tariff", ["link", "cap"])
@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.4}])
@pytest.mark.parametrize("method", ["wardrop", "routes"])
def test_gradients_by_period_match_differences(tmp_path, method, objective, tariff):
    alpha, step = METHODS[method]["alpha"], 1e-4
    study = {**uneven_day(tmp_path, retiming=0.08, elasticity=-0.3), "objective": objective}
    study["classes"][1] |= {"retiming": 0.02, "elasticity": 0}
    scheme = {"name": "s", "links": GATES, "profile": 0, **TARIFFS[tariff]}
    model = ts.Model({**study, "model": {"tolerance": 1e-13}, "schemes": [scheme]})
    tolls = {("am", "BC"): 0.31, ("am", "EF"): 0.43, ("noon", "EF"): 0.11, ("pm", "FE"): 0.23}
    gradient = model.evaluate(alpha, tolls, "s").gradient
    for place, toll in tolls.items():
        above, below = (
            model.evaluate(alpha, {**tolls, place: toll + change}, "s").objective
            for change in (step, -step)
        )
        assert gradient[place] == approx((above - below) / (2 * step), rel=1e-5)


@pytest.mark.filterwarnings("ignore:.*beside it and not read")
@pytest.mark.parametrize("base", [TOWN, TURNS])
def test_trees_have_the_slopes_of_their_own_curve(base):
    model = ts.Model({**town_day(base, retiming=0.1, elasticity=-0.3), "schemes": []})
    gates = ["N2-N1", "E2-E1", "S2-S1", "W2-W1"]
    for period in "am", "midday":
        low, middle, high = (
            model.evaluate(0.05, {(period, gate): toll for gate in gates}) for toll in (1, 2, 3)
        )
        simpson = (low.slope + 4 * middle.slope + high.slope) / 3
        assert high.benefit - low.benefit == approx(simpson, rel=0.1, abs=3 * high.benefit_error)


@pytest.mark.parametrize("spread", [False, pytest.param(True, marks=thorough)])
def test_errors_of_trees_are_honest_over_seeds(solve, spread):
    cars = COMMUTERS if spread else {"name": "cars", "value_of_time": 15}
    store = solve(
        **town_day(retiming=0.1, elasticity=-0.3),
        alpha=0.05,
        model={"choice": "trees", "flow_error": 0.01},
        classes=[{**cars, "share": 1}],
        schemes=[{**CORDON, "periods": {"am": 1, "midday": 0.3, "pm": 0.8}, "profile": 1}],
        scenarios=[{"name": "seeds", "seed": list(range(2, 21))}],
    )
    rows = export(store, "profiles")
    stated = statistics.mean(column(rows, "benefit_error"))
    ratio = statistics.stdev(column(rows, "benefit")) / stated
    assert len(rows) == 20 and 0.5 < ratio < 1.5


@pytest.mark.parametrize("retiming, elasticity, jam", [(10, 0, 1), (1, -5, 2), (1e-9, -0.3, 2)])
@pytest.mark.parametrize("method", ["wardrop", "trees"])
def test_extreme_settings_converge(solve, method, retiming, elasticity, jam):
    day = town_day(retiming=retiming, elasticity=elasticity, demand_scale=jam * DAILY_TRIPS)
    scheme = {**CORDON, "periods": ["am", "pm"], "profile": [1, 30, 1e4]}
    model = {"choice": "trees", "flow_error": 0.01}
    store = solve(**day, alpha=METHODS[method]["alpha"], model=model, schemes=[scheme])
    assert column(export(store, "profiles"), "converged") == [1, 1, 1]


@pytest.mark.parametrize("solver", ["optimal-step", "msa"])
def test_the_chapters_solvers_retime_too(solve, tmp_path, solver):
    day = corridor(tmp_path, retiming=0.05, elasticity=-0.3)
    store = solve(**day, alpha=0.04, model={"solver": solver}, schemes=DESIGNS[:1])
    assert column(export(store, "optima"), "benefit") == approx([6433.359], rel=0.03)
    periods = export(store, "periods", "--scheme", "given")
    assert [row["period"] for row in periods] == list(CORRIDOR_DAY)


def test_a_day_does_not_depend_on_the_ranks_or_threads(solve):
    store = solve(
        **town_day(retiming=0.05, elasticity=-0.3),
        alpha=[0, 0.05],
        model={"flow_error": 0.03},
        schemes=[{**CORDON, "by_period": True, "optimize": {"max": 20}}],
    )
    tables = (*TABLES, "periods", "turns")
    expected = [export(store, table) for table in tables]
    for launcher, threads in (mpirun(2), 1), ((), 3):
        flags = "-o", store, "--overwrite", "--threads", threads
        tollsweep("run", store.with_suffix(".yaml"), *flags, launcher=launcher)
        assert [export(store, table) for table in tables] == expected
