"""A map as a still figure."""

from __future__ import annotations

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from layout import Layout
from map_views import QUIET, View
from results import Numbers

POINTS_ACROSS = 520  # About, along the longer side.


def boldness(layout: Layout) -> float:
    """The factor on all widths: a sparse network can bear heavier lines."""
    return float(np.clip((3000 / len(layout.lines)) ** 0.25, 0.55, 1.8))


def _beside(line: Numbers, points: float) -> Numbers:
    """The line moved to its right, so that it does not hide the way back."""
    dx, dy = line[-1] - line[0]
    shift: Numbers = np.array([dy, -dx]) * points / POINTS_ACROSS / (np.hypot(dx, dy) or 1)
    return line + shift


def draw(layout: Layout, view: View) -> Figure:
    figure = Figure(figsize=(10, 3 + 5 * float(layout.size[1])), constrained_layout=True)
    axes = figure.add_subplot()
    bold = boldness(layout)

    def add_lines(links: list[int], colour: str, width: float, aside: float) -> None:
        lines = [_beside(layout.lines[i], aside) for i in links if len(layout.lines[i])]
        axes.add_collection(
            LineCollection(lines, colors=colour, linewidths=width, capstyle="round")
        )

    if view.zones:
        add_lines(list(range(len(layout.lines))), QUIET, 0.5 * bold, 0)
    keys = {}
    for index, (colour, width, label) in enumerate(view.styles):
        members = np.flatnonzero(view.style_of == index).tolist()
        if not members:
            continue
        if view.zones:
            places = np.array([layout.zones[view.zones[i]] for i in members])
            axes.scatter(
                *places.T, (bold * (3 + 2 * width)) ** 2, colour, edgecolors="white", zorder=3
            )
            keys[label] = Line2D([], [], color=colour, marker="o", linestyle="")
        else:
            add_lines(members, colour, bold * width, bold * width / 2 + 0.3)
            keys[label] = Line2D([], [], color=colour, linewidth=1.5 * width)
    marks = [_beside(layout.lines[i], 2 * bold) for i in view.tolled if len(layout.lines[i])]
    if marks:
        middles = np.array(
            [(line[(len(line) - 1) // 2] + line[len(line) // 2]) / 2 for line in marks]
        )
        axes.scatter(
            *middles.T, 22 * bold, "black", "D", edgecolors="white", linewidths=0.5, zorder=3
        )
        keys["tolled"] = Line2D([], [], color="black", marker="D", linestyle="")
    axes.set(xlim=(-0.03, layout.size[0] + 0.03), ylim=(-0.03, layout.size[1] + 0.03), aspect=1)
    axes.set_axis_off()
    axes.legend(
        keys.values(), keys.keys(), title=view.legend, loc="upper left", bbox_to_anchor=(1, 1)
    )
    return figure
