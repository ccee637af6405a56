"""A map as a still figure."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Bbox

from .drawings import Drawing, Map, literal, new_figure
from .layout import Layout
from .map_views import QUIET, View
from .results import Numbers

POINTS_ACROSS = 520  # About, along the longer side.
MOST_LABELS = 100  # More links than this in sight go without their ids.
CHARACTER_WIDTH = 0.7  # Of the font's size.


def boldness(layout: Layout) -> float:
    """The factor on all widths: a sparse network can bear heavier lines."""
    return float(np.clip((2000 / len(layout.lines)) ** 0.3, 0.35, 1.8))


def _beside(line: Numbers, distance: float) -> Numbers:
    """The line moved to its right, so that it does not hide the way back."""
    dx, dy = line[-1] - line[0]
    shift: Numbers = np.array([dy, -dx]) * distance / (np.hypot(dx, dy) or 1)
    return line + shift


def _label(axes: Axes, layout: Layout, low: Numbers, high: Numbers) -> None:
    """Each id stands to the right of its link, a third of the way along, where there is room."""
    spots = []
    for link, line in zip(layout.links, layout.lines):
        if len(line) > 1:
            at, share = divmod((len(line) - 1) / 3, 1)
            step = line[int(at) + 1] - line[int(at)]
            spot = line[int(at)] + share * step
            if (low <= spot).all() and (spot <= high).all():
                spots.append((link["link_id"], spot, step / (np.hypot(*step) or 1)))
    size = 9 if len(spots) <= MOST_LABELS / 3 else 6.5
    taken: list[Bbox] = []  # In points, about.
    for name, spot, (dx, dy) in spots if len(spots) <= MOST_LABELS else []:
        text, offset = literal(name, 8), np.array([6 * dy, -6 * dx])
        right, up = (np.sign(offset) * (abs(offset) > 3)).astype(int)
        half = np.array([CHARACTER_WIDTH * len(text), 1]) * size / 2
        middle = spot * POINTS_ACROSS / ((high - low).max() or 1) + offset + half * (right, up)
        box = Bbox([middle - half, middle + half])
        if not box.count_overlaps(taken):
            taken.append(box)
            axes.annotate(
                text,
                spot,
                xytext=offset,
                textcoords="offset points",
                ha=("right", "center", "left")[right + 1],
                va=("top", "center", "bottom")[up + 1],
                fontsize=size,
                color="#1d2430",
            )


def draw(layout: Layout, view: View) -> Figure:
    low, high = view.window(layout)
    span = float((high - low).max()) or 1
    figure = new_figure(3 + 5 * (high[1] - low[1]) / span)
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
                *places.T, s=size, color=style.colour, edgecolors="white", linewidths=0.3, zorder=3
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
            *middles.T,
            s=22 * bold,
            color="black",
            marker="D",
            edgecolors="white",
            linewidths=0.5,
            zorder=3,
        )
        keys["tolled"] = Line2D([], [], color="black", marker="D", linestyle="")
    if not view.zones:
        _label(axes, layout, low, high)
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


def still(layout: Layout, subject: Map, alpha: float, period: str) -> Drawing:
    return Drawing(
        subject.kind,
        f"{subject.title} at alpha {alpha:g}" + (f" in {period}" if period else ""),
        subject.caption_at(alpha),
        lambda: draw(layout, subject.view_at(alpha, period)),
    )
