"""What the page shows of a day: a scheme's schedule, and the trips of each period."""

from __future__ import annotations

from functools import partial
from typing import Iterator, Sequence

import numpy as np
from matplotlib.figure import Figure

from .curve_figures import COLOURS
from .drawings import Drawing, Part, literal, new_figure
from .map_views import QUIET
from .markup import heading, shorten, table_of
from .results import Numbers, Results, Row, Scheme, alphas_in, number, spread

PERIOD_COLUMNS = "alpha period toll trips trips_change travel_time revenue_change".split()
MOST_ALPHAS = 4
MOST_NAMES = 16


def _mean_tolls(scheme: Scheme, day: Sequence[Row], alpha: float) -> list[float]:
    """Over the design's links, in each period."""
    tolls = [scheme.tolls_of(scheme.leaders[alpha], period["period"]) for period in day]
    links = {link for own in tolls for link in own}
    return [sum(own.values()) / max(len(links), 1) for own in tolls]


def _column(scheme: Scheme, alpha: float, name: str) -> Numbers:
    return np.array([number(row, name) for row in scheme.periods if number(row, "alpha") == alpha])


def schedule(scheme: Scheme, day: Sequence[Row]) -> Figure:
    """Each period is as wide as it is long, so an area below is its trips."""
    hours = np.array([number(period, "hours") for period in day])
    edges = np.concatenate([[0], np.cumsum(hours)])
    figure = new_figure(6)
    tolls, trips = figure.subplots(2, 1, sharex=True)
    alphas = spread(alphas_in(scheme.periods), MOST_ALPHAS)
    before = _column(scheme, alphas[0], "trips") - _column(scheme, alphas[0], "trips_change")
    trips.stairs(before / hours, edges, fill=True, color=QUIET, label="no toll")
    for alpha, colour in zip(alphas, COLOURS):
        converged = scheme.leaders[alpha]["converged"] == "1"
        style = {
            "color": colour,
            "linewidth": 2,
            "linestyle": "-" if converged else ":",
            "label": f"α = {alpha:g}" + ("" if converged else ", NOT converged"),
        }
        tolls.stairs(_mean_tolls(scheme, day, alpha), edges, baseline=None, **style)
        trips.stairs(_column(scheme, alpha, "trips") / hours, edges, baseline=None, **style)
    tolls.set(ylabel="toll", xlim=(0, edges[-1]))
    tolls.set_ylim(bottom=0)
    trips.set(ylabel="trips an hour")
    named = spread(range(len(day)), MOST_NAMES)
    labels = [literal(day[index]["period"], 16) for index in named]
    crowded = len(day) > 6 or hours.min() < 0.06 * edges[-1]
    trips.set_xticks((edges[:-1] + hours / 2)[named], labels, rotation=90 if crowded else 0)
    for axes in (tolls, trips):
        axes.grid(False, axis="x")
        axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def scheme_day(results: Results, scheme: Scheme) -> Iterator[Part]:
    if not scheme.periods:
        return
    yield heading(3, "By period")
    yield Drawing(
        "schedule",
        f"{shorten(scheme.name)}: over the day",
        "The toll in each period, as a mean where links differ, and the trips before and after.",
        partial(schedule, scheme, results.day),
    )
    yield table_of(scheme.periods, PERIOD_COLUMNS)
