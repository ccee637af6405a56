"""A map as a still figure."""

from __future__ import annotations

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from gallery import literal
from layout import Layout
from map_views import QUIET, View
from results import Numbers

POINTS_ACROSS = 520  # About, along the longer side.


def boldness(layout: Layout) -> float:
    """The factor on all widths: a sparse network can bear heavier lines."""
    return float(np.clip((2000 / len(layout.lines)) ** 0.3, 0.35, 1.8))


def _beside(line: Numbers, distance: float) -> Numbers:
    """The line moved to its right, so that it does not hide the way back."""
    dx, dy = line[-1] - line[0]
    shift: Numbers = np.array([dy, -dx]) * distance / (np.hypot(dx, dy) or 1)
    return line + shift


def draw(layout: Layout, view: View) -> Figure:
    low, high = view.window(layout)
    span = float((high - low).max()) or 1
    figure = Figure(figsize=(10, 3 + 5 * (high[1] - low[1]) / span), constrained_layout=True)
    axes = figure.add_subplot()
    bold = min(1.8, boldness(layout) / span**0.3)

    def moved(links: list[int], points: float) -> list[Numbers]:
        lines = (layout.lines[link] for link in links)
        return [_beside(line, points * span / POINTS_ACROSS) for line in lines if len(line)]

    def add_lines(lines: list[Numbers], colour: str, width: float) -> None:
        axes.add_collection(
            LineCollection(lines, colors=colour, linewidths=width, capstyle="round")
        )

    if view.zones:
        add_lines(moved(list(range(len(layout.lines))), 0), QUIET, 0.5 * bold)
    for index, style in enumerate(view.styles):
        members, width = np.flatnonzero(view.style_of == index).tolist(), bold * style.width
        if not view.zones:
            add_lines(moved(members, width / 2 + 0.3), style.colour, width)
        elif members:
            places = np.array([layout.zones[view.zones[i]] for i in members])
            size = (3 * bold + 2 * width) ** 2
            axes.scatter(
                *places.T, size, style.colour, edgecolors="white", linewidths=0.3, zorder=3
            )
    keys = {
        style.label: Line2D([], [], color=style.colour, linewidth=1.5 * style.width)
        for style in view.styles_in_use()
    }
    if marks := moved(view.tolled, 2 * bold):
        middles = (
            np.array([line[(len(line) - 1) // 2] + line[len(line) // 2] for line in marks]) / 2
        )
        axes.scatter(
            *middles.T, 22 * bold, "black", "D", edgecolors="white", linewidths=0.5, zorder=3
        )
        keys["tolled"] = Line2D([], [], color="black", marker="D", linestyle="")
    across, up = zip(low - 0.03 * span, high + 0.03 * span)
    axes.set(xlim=across, ylim=up, aspect=1)
    axes.set_axis_off()
    axes.legend(
        keys.values(),
        keys.keys(),
        title=literal(view.legend, 80),
        loc="upper left",
        bbox_to_anchor=(1, 1),
    )
    return figure
