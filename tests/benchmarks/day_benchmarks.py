"""What a day costs: beside its periods apart, beside a flat toll, and as its periods multiply."""

from __future__ import annotations

import math
from typing import Any

from harness import Bench, Study, tell
from recommended_benchmarks import cost, florida_morning, gain, tell_ratio, town_study

FLORIDA_HOURS = {"early": 1, "am": 2, "midday": 6, "pm": 4, "night": 6}  # Of capacity.
FLORIDA_TOLL = 0.05
TOWN_DAILY_TRIPS = 14  # Over its peak hour's.


def _with_scheme(study: Study, **keys: Any) -> Study:
    scheme = {key: value for key, value in {**study["schemes"][0], **keys}.items() if value}
    return {**study, "schemes": [scheme]}


def _florida(bench: Bench, alpha: float, period: str = "{period}") -> Study:
    """One period, or else the day."""
    study = florida_morning(bench, alpha)
    study["network"] |= {"matrix": f"{period}_cars", "capacity_scale": FLORIDA_HOURS.get(period, 1)}
    study["classes"][1]["matrix"] = f"{period}_lorries"
    if period not in FLORIDA_HOURS:
        study["network"]["retiming"] = 0.05
        study["periods"] = [
            {"name": name, "hours": 11 if name == "night" else hours, "capacity_hours": hours}
            for name, hours in FLORIDA_HOURS.items()
        ]
    return study


def _tolled_day(bench: Bench, alpha: float) -> None:
    tolled = {"optimize": None, "profile": [FLORIDA_TOLL]}
    study = _with_scheme(_florida(bench, alpha), **tolled)
    apart = [
        bench.run(_with_scheme(_florida(bench, alpha, name), **tolled)) for name in FLORIDA_HOURS
    ]
    seconds, megabytes = sum(run.seconds for run in apart), sum(run.megabytes for run in apart)
    day = bench.run(study)
    tell(
        f"South Florida's day at one toll, alpha {alpha}, against its five periods apart",
        f"{day.seconds / seconds:.2f} times, in {day.megabytes / megabytes:.2f} times their memory "
        f"({cost(day)} against {seconds:.3g} s, {megabytes:.0f} MB)",
    )
    tell_ratio("The same on one thread against two", day, bench.run(study, threads=2))


def _best_levels(bench: Bench, alpha: float) -> None:
    study = _florida(bench, alpha)
    flat = bench.run(study, threads=2)
    free = bench.run(_with_scheme(study, by_period=True), threads=2)
    what = f"South Florida's best five levels against one, alpha {alpha}, two threads"
    tell_ratio(what, free, flat, f"{gain(free)} and {gain(flat)}")


def day(bench: Bench) -> None:
    _tolled_day(bench, 0.05)


def day_at_zero(bench: Bench) -> None:
    _tolled_day(bench, 0)


def schedule(bench: Bench) -> None:
    _best_levels(bench, 0.05)


def schedule_at_zero(bench: Bench) -> None:
    _best_levels(bench, 0)


def _town_day(alpha: float, count: int, **scheme: Any) -> Study:
    """Two peaks, in periods of equal length."""
    rates = [1 - 0.6 * math.cos(4 * math.pi * (index + 0.5) / count) for index in range(count)]
    study = town_study(alpha, [{"name": "cars", "value_of_time": 15}], **scheme)
    study["network"] |= {"retiming": 0.05, "demand_scale": TOWN_DAILY_TRIPS}
    study["periods"] = [
        {"name": f"p{index}", "hours": 24 / count, "share": rate / sum(rates)}
        for index, rate in enumerate(rates)
    ]
    return {**study, "model": {"choice": "trees", "flow_error": 0.01}}


def many_periods(bench: Bench) -> None:
    cases: dict[str, Study] = {"a flat toll": {}, "a toll for each": {"by_period": True}}
    for alpha in 0, 0.05:
        for what, scheme in cases.items():
            few, many = (bench.run(_town_day(alpha, count, **scheme)) for count in (5, 48))
            tell_ratio(f"The town's 48 periods against 5, {what}, alpha {alpha}", many, few)
