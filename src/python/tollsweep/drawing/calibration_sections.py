"""The page of a calibration: how well it predicts, where it misses, and what it moved."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Iterator

import numpy as np

from . import count_figures, map_views
from .drawings import Drawing, Map, Part
from .layout import Layout
from .map_views import View
from .markup import folded, heading, paragraph, table_of
from .results import Row, grouped, number, rows_of

CANDIDATE_COLUMNS = (
    "alpha",
    "doubt",
    "held_out_percent_rmse",
    "held_out_r_squared",
    "percent_rmse",
    "prior_percent_rmse",
    "trips_over_prior",
    "mean_trip_time_over_prior",
    "chosen",
    "converged",
)
COUNT_COLUMNS = ("links", "period", "class", "count", "prior_flow", "flow", "held_out_flow")
FACTOR_COLUMNS = ("adjusted", "part", "group", "class", "period", "factor")
WORST_MISSES = 20
# Files are named after titles, and the command knows this calibration's by that beginning.
TITLE = "Calibration: "


@dataclass
class Calibration:
    findings: list[Row]
    candidates: list[Row]
    counts: list[Row]  # These two are empty until one is chosen.
    factors: list[Row]
    counted_links: list[Row]

    @property
    def chosen(self) -> Row | None:
        return next((row for row in self.candidates if row["chosen"] == "1"), None)


def read_calibration(folder: Path) -> Calibration | None:
    """None for any other study."""
    if not (folder / "findings.csv").exists():
        return None
    tables = ("findings", "calibration", "counts", "factors", "counted_links")
    return Calibration(*(list(rows_of(folder, name)) for name in tables))


def findings(calibration: Calibration) -> Iterator[str]:
    for row in calibration.findings:
        yield paragraph(row["text"], "alert" if row["alarms"] == "1" else "answer")


def _miss(row: Row, column: str) -> float:
    return number(row, column) - number(row, "count")


def _miss_view(calibration: Calibration, layout: Layout) -> View:
    """A link with several counts shows that which is missed most."""
    on_link: list[Row] = [{}] * len(layout.links)
    for link, rows in grouped(calibration.counted_links, "link").items():
        counts = [calibration.counts[int(row["count"])] for row in rows]
        on_link[int(link)] = max(counts, key=lambda row: abs(_miss(row, "held_out_flow")))
    columns = ("count", "prior_flow", "flow", "held_out_flow")
    return map_views.count_misses(
        {name: np.array([number(row, name) for row in on_link]) for name in columns}
    )


def _misses(calibration: Calibration, layout: Layout | None, alpha: float) -> Iterator[Part]:
    yield heading(2, "Where it misses")
    if layout:
        view = _miss_view(calibration, layout)
        yield Map(
            "misses",
            f"{TITLE}held-out misses",
            [alpha],
            lambda *_: view,
            lambda _: "Misses of one sign along a road point to a fault in the network.",
        )
    else:
        yield paragraph("With network.nodes, a map of the misses would stand here.", "quiet")
    worst = sorted(calibration.counts, key=lambda row: -abs(_miss(row, "held_out_flow")))
    yield paragraph("These counts are missed most when they are held out:")
    yield table_of(worst[:WORST_MISSES], COUNT_COLUMNS)
    if unmet := [row for row in calibration.counts if row["problem"]]:
        yield heading(2, "Counts that no trip table could meet")
        yield paragraph("Check each of these, and the links around it.")
        yield table_of(unmet, ("links", "period", "class", "count", "problem"))


def _movement(calibration: Calibration) -> Iterator[Part]:
    yield heading(2, "What was moved")
    yield paragraph("Each factor is a fitted value over the prior's. Lengths are free-flow times.")
    yield table_of([row for row in calibration.factors if not row["zone"]], FACTOR_COLUMNS)
    if zones := [row for row in calibration.factors if row["zone"]]:
        yield Drawing(
            "trip ends",
            f"{TITLE}trip ends before and after",
            "One dot for each zone. The line is the change in the total.",
            partial(count_figures.trip_ends, grouped(zones, "part")),
        )
        columns = ("zone", "part", "prior_trips", "trips", "factor")
        yield folded("Each zone", table_of(zones, columns))


def calibration_parts(calibration: Calibration, layout: Layout | None) -> Iterator[Part]:
    yield heading(2, "How well it predicts")
    if chosen := calibration.chosen:
        yield Drawing(
            "counts",
            f"{TITLE}modelled and counted flows",
            "One dot for each count. Judge the fit by the last panel, where each flow is from a "
            "fit that did not see that count.",
            partial(count_figures.before_and_after, calibration.counts),
        )
    yield table_of(calibration.candidates, CANDIDATE_COLUMNS)
    if chosen:
        yield from _misses(calibration, layout, number(chosen, "alpha"))
    if chosen and number(chosen, "doubt") > 0:
        yield from _movement(calibration)
