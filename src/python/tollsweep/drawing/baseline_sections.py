"""What the page shows of the network with no toll."""

from __future__ import annotations

from functools import partial
from typing import Iterator

from . import count_figures
from .drawings import Drawing, Part
from .layout import Layout
from .map_sections import baseline_maps
from .markup import heading, paragraph, table_of
from .results import Results, number
from .scenario_results import Scenarios
from .scenario_sections import scenario_list

BASELINE_COLUMNS = ("alpha", "objective", "travel_time", "trips", "residual")
FIT_COLUMNS = (
    "count_rmse",
    "count_percent_rmse",
    "count_r_squared",
    "flow_over_count",
    "geh_under_5",
)


def _counts(results: Results) -> Iterator[Part]:
    fits = [row for row in results.baselines if row["count_rmse"] and row["converged"] == "1"]
    if not fits:
        return
    yield heading(2, "Fit to the counts")
    alpha = number(min(fits, key=lambda row: number(row, "count_rmse")), "alpha")
    yield table_of(fits, ("alpha", *FIT_COLUMNS))
    if len(fits) > 1:
        yield Drawing(
            "fit",
            "Fit by alpha",
            "The dotted line marks the least error.",
            partial(count_figures.fit_by_alpha, fits, alpha),
        )
    yield Drawing(
        "counts",
        f"Modelled and counted flows at alpha {alpha:g}",
        "One dot for each count. On the line, the two agree.",
        partial(count_figures.modelled_against_counted, results.counted_flows[alpha]),
    )


def baseline_parts(results: Results, scenarios: Scenarios, layout: Layout | None) -> Iterator[Part]:
    accuracy = "flow_error" if results.settings["model.choice"] == "trees" else "missed_share"
    if meaning := results.study["alpha_meaning"]:
        yield paragraph(meaning)
    yield table_of(results.baselines, (*BASELINE_COLUMNS, accuracy, "converged"))
    yield table_of(results.periods, ("alpha", "period", "trips", "travel_time"))
    yield from scenario_list(results, scenarios)
    yield from baseline_maps(results, layout)
    yield from _counts(results)
