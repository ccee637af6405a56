"""Figures of the fit to traffic counts."""

from __future__ import annotations

from typing import Mapping, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .curve_figures import COLOURS
from .drawings import new_figure
from .results import Row, number


def fit_by_alpha(baselines: Sequence[Row], best: float) -> Figure:
    rows = sorted(baselines, key=lambda row: number(row, "alpha"))
    figure = new_figure(3.6)
    panels = (
        ("count_rmse", 1, "root mean square error, vehicles"),
        ("geh_under_5", 100, "counts with GEH under 5, %"),
    )
    for axes, (column, scale, label) in zip(figure.subplots(1, 2), panels):
        values = [scale * number(row, column) for row in rows]
        axes.plot([number(row, "alpha") for row in rows], values, marker="o", color=COLOURS[0])
        axes.axvline(best, color="grey", linestyle=":")
        axes.set(xlabel="α", ylabel=label)
    return figure


def _dots(axes: Axes, across: Sequence[float], up: Sequence[float], slope: float = 1) -> None:
    axes.axline((0, 0), slope=slope, color="grey", linewidth=1)
    axes.scatter(across, up, s=14, color=COLOURS[0], alpha=0.7)


def modelled_against_counted(counted_flows: Sequence[tuple[float, float]]) -> Figure:
    counts, flows = zip(*counted_flows)
    figure = new_figure(4.6)
    axes = figure.add_subplot()
    _dots(axes, counts, flows)
    axes.set(xlabel="counted vehicles", ylabel="modelled vehicles", aspect=1)
    return figure


def before_and_after(counts: Sequence[Row]) -> Figure:
    figure = new_figure(3.9)
    panels = (("prior_flow", "before"), ("flow", "after"), ("held_out_flow", "held out"))
    counted = [number(row, "count") for row in counts]
    for axes, (column, title) in zip(figure.subplots(1, 3, sharex=True, sharey=True), panels):
        _dots(axes, counted, [number(row, column) for row in counts])
        axes.set(title=title, xlabel="counted vehicles")
    figure.axes[0].set_ylabel("modelled vehicles")
    return figure


def trip_ends(zones_by_part: Mapping[str, Sequence[Row]]) -> Figure:
    figure = new_figure(4.2)
    for axes, (part, zones) in zip(figure.subplots(1, 2), zones_by_part.items()):
        before, after = ([number(row, name) for row in zones] for name in ("prior_trips", "trips"))
        _dots(axes, before, after, sum(after) / sum(before))
        axes.set(title=f"{part}s", xlabel="prior trips", ylabel="fitted trips")
    return figure
