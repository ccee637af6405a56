"""Tolls by period, with each kind of scheme, brief and scenario."""

import pytest
from pytest import approx

from days import corridor, uneven_day
from program import column, export, summary
from town import METHODS

GATES = ["BC", "EF", "DE"]
SEARCH = {"max": 6}


def benefits(store, *flags):
    found = {}
    for row in export(store, "optima", *flags):
        found.setdefault(row["scheme"], []).append(float(row["benefit"]))
    return found


def tolls_of(store, scheme, *flags):
    rows = export(store, "tolls", "--scheme", scheme, *flags)
    return {(row["period"], row["link_id"]): float(row["toll"]) for row in rows}


@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"per": "trip"},
        {"cap": 1.5},
        {"toll": "each"},
        {"toll": "independent", "optimize": {**SEARCH, "starts": 2}},
        {"toll": "best", "count": 2},
    ],
    ids=lambda kind: str(next(iter(kind.values()), "uniform")),
)
@pytest.mark.parametrize("alpha", [0, 0.05])
def test_by_period_is_never_below_a_flat_toll_or_a_schedule(solve, tmp_path, alpha, kind):
    scheme = {"links": GATES, "optimize": SEARCH, **kind}
    schemes = [
        {"name": "flat", **scheme},
        {"name": "given", "periods": {"am": 1, "noon": 0.4}, **scheme},
        {"name": "free", "by_period": True, **scheme},
    ]
    store = solve(**uneven_day(tmp_path, retiming=0.05), alpha=alpha, schemes=schemes)
    found = benefits(store)
    for flat, given, free in zip(found["flat"], found["given"], found["free"], strict=True):
        assert free >= max(flat, given) - 1e-4 * abs(free)
    assert max(found["free"]) > 1.01 * max(found["flat"])
    if kind.get("toll") != "independent":
        return
    flat, given = tolls_of(store, "flat"), tolls_of(store, "given")
    for gate in GATES:
        assert flat["am", gate] == flat["noon", gate] == flat["pm", gate]
        assert given["noon", gate] == approx(0.4 * given["am", gate]) and ("pm", gate) not in given


def test_a_schedule_pays_where_no_flat_toll_does(solve, tmp_path):
    costs = {"links": [1], "optimize": {"max": 1000}, "collection_cost": {"per_payment": 0.8}}
    schemes = [{"name": "flat", **costs}, {"name": "free", "by_period": True, **costs}]
    store = solve(**corridor(tmp_path, retiming=0.2, elasticity=-0.3), alpha=0.04, schemes=schemes)
    found, tolls = benefits(store), tolls_of(store, "free")
    assert found["flat"] == [0] and found["free"][0] > 3000
    assert tolls["peak", "1"] > 4 and tolls["day", "1"] == 0


def test_a_gantry_is_paid_for_once_a_day(solve, tmp_path):
    scheme = {"name": "s", "tolls": {"BC": 1, "EF": 1}, "collection_cost": {"per_link": 70}}
    store = solve(**uneven_day(tmp_path), alpha=0, schemes=[scheme])
    assert column(export(store, "optima"), "collection_cost") == [140]


@pytest.mark.parametrize("by_period", [False, True])
@pytest.mark.parametrize("method", METHODS)
def test_a_target_holds_in_each_charged_period(solve, tmp_path, method, by_period):
    scheme = {
        "name": "s",
        "links": ["BC", "DE"],
        "toll": "target",
        "target": {"volume_capacity": 0.9},
        "periods": {"am": 1, "noon": 0.5},
        "by_period": by_period,
        "optimize": {"max": 30},
    }
    day = uneven_day(tmp_path, retiming=0.05, elasticity=-0.5)
    store = solve(**day, **METHODS[method], schemes=[scheme])
    rows, tolls = export(store, "requirements"), tolls_of(store, "s")
    value = {(row["period"], row["link_id"]): float(row["value"]) for row in rows}
    assert set(value) == set(tolls) and len(value) == 4 and all(column(rows, "met"))
    assert max(value.values()) == approx(0.9, rel=0.01)
    for (period, link), toll in tolls.items():
        worst = value[period, link] if by_period else max(value["am", link], value["noon", link])
        assert toll == 0 or worst == approx(0.9, rel=0.01)


@pytest.mark.parametrize("by_period", [False, True])
def test_a_requirement_may_name_a_period(solve, tmp_path, by_period):
    def scheme(name, *require):
        search = {"max": 12, "require": list(require)}
        return {"name": name, "links": [1], "by_period": by_period, "optimize": search}

    schemes = [
        scheme("revenue", {"revenue_change": {"min": 12000}, "period": "day"}),
        scheme("flow", {"flow": {"max": 1900}, "links": [1], "period": "peak"}),
        scheme("daily", {"flow": {"max": 9500}, "links": [1]}),
        scheme("always", {"volume_capacity": {"max": 0.95}, "links": [1]}),
    ]
    store = solve(**corridor(tmp_path, retiming=0.05, elasticity=-0.3), alpha=0.04, schemes=schemes)
    assert all(column(export(store, "requirements"), "met"))

    def flows(name):
        rows = export(store, "flows", "--scheme", name)
        return column([row for row in rows if row["link_id"] == "1"], "flow")

    (day,) = export(store, "periods", "--scheme", "revenue", "--period", "day")
    assert float(day["revenue_change"]) == approx(12000, rel=1e-4)
    assert flows("flow")[0] == approx(1900, rel=1e-4) == flows("always")[0]
    assert sum(flows("daily")) == approx(9500, rel=1e-4)
    periods = [row["period"] for row in export(store, "requirements")]
    assert periods == ["day", "peak", "", "peak", "shoulder", "day"]
    assert len(export(store, "requirements", "--period", "peak")) == 2


def test_scenarios_vary_retiming_and_single_periods(solve, tmp_path):
    (tmp_path / "more.csv").write_text("origin,destination,trips\nO,D,4620")
    scenarios = [
        {"name": "doubt", "retiming": [0.05, 0.2]},
        {"name": "scaled", "period": "peak", "demand_scale": 1.1},
        {"name": "table", "period": "peak", "demand": str(tmp_path / "more.csv")},
        {"name": "works", "period": ["day"], "closed": [2], "capacity_scale": 0.5},
    ]
    given = {"name": "s", "tolls": {"1": 6}, "periods": {"peak": 1, "shoulder": 0.5}}
    day = corridor(tmp_path, elasticity=-0.3)
    store = solve(**day, alpha=0.04, schemes=[given], scenarios=scenarios)
    assert benefits(store, "--scenario", "doubt")["s"] == approx([6433.359, 7969.823], rel=1e-6)
    assert benefits(store, "--scenario", "table")["s"] == approx(
        benefits(store, "--scenario", "scaled")["s"]
    )
    trips = column(export(store, "periods", "--scenario", "scaled"), "trips")
    assert trips[:3] == approx([4620, 5000, 6000])
    flows = export(store, "flows", "--scenario", "works", "--scheme", "s")
    assert [row["time"] == "" for row in flows] == [False] * 5 + [True]
    assert float(flows[4]["volume_capacity"]) == approx(1)
    inputs = export(store, "scenarios")
    assert column(inputs, "retiming")[:3] == [0, 0.05, 0.2] and inputs[-1]["period"] == "day"


def test_a_robust_schedule_keeps_one_level_in_each_period(solve, tmp_path):
    search = {**SEARCH, "robust": True}
    scheme = {"name": "s", "links": GATES, "by_period": True, "optimize": search}
    store = solve(
        **uneven_day(tmp_path, elasticity=-0.3),
        alpha=[0.02, 0.1],
        schemes=[scheme],
        scenarios=[{"name": "doubt", "retiming": [0.02, 0.3]}],
    )
    for rows in (
        export(store, "robust", "--scenario", "base"),
        export(store, "designs", "--alpha", "0.1"),
    ):
        levels = {(row["period"], row["toll"]) for row in rows}
        assert len(rows) == 9 and len(levels) == 3 and len({toll for _, toll in levels}) > 1


def test_the_answer_is_for_the_day_and_the_year(solve, tmp_path):
    scheme = {"name": "s", "links": [1], "by_period": True, "optimize": {"max": 12}}
    day = corridor(tmp_path, retiming=0.05, elasticity=-0.3)
    store = solve(**day, alpha=0.04, days_per_year=250, schemes=[scheme])
    (optimum,) = export(store, "optima")
    assert float(optimum["annual_benefit"]) == approx(250 * 6739.05, rel=1e-5)
    assert float(optimum["annual_revenue_change"]) == approx(250 * 19601.47, rel=1e-3)
    said = summary(store)
    assert "5.166 in peak and 2.375 in shoulder on link 1 gives a benefit of 6739.0" in said
    assert "In a year of 250 days, the benefit is 1,684,76" in said
    assert "Of 15,200 trips, 2" in said and "another period and 279 are given up" in said
