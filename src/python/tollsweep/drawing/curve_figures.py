"""Objective, revenue, travel time and gradient against toll."""

from __future__ import annotations

from typing import Iterable, Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from .drawings import literal, new_figure
from .results import ERRORS_TO_TELL, Curve, Row, number, spread

QUANTITIES = ("revenue_change", "travel_time", "gradient")
# Okabe and Ito's colours, which stay apart for colour-blind readers.
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#8c6d31")


def is_sampled(curves: Iterable[Curve]) -> bool:
    return any(np.isfinite(curve["benefit_error"]).any() for curve in curves)


def _panels(figure: Figure, curves: Iterable[Curve]) -> Iterator[tuple[Axes, str]]:
    """A sampled benefit is known far better than its objective, and takes its place."""
    first = "benefit" if is_sampled(curves) else "objective"
    for position, quantity in enumerate((first, *QUANTITIES), 1):
        axes = figure.add_subplot(2, 2, position)
        axes.set_xlabel("toll")
        axes.set_title(quantity.replace("_", " "), loc="left", fontweight="bold")
        yield axes, quantity


def _hatch(axes: Axes, curve: Curve, colour: str, rows: tuple[float, float] = (0, 1)) -> None:
    """Over the tolls that fail a requirement. `rows` are shares of the height."""
    toll = curve["toll"]
    edges = np.concatenate([toll[:1], (toll[:-1] + toll[1:]) / 2, toll[-1:]])
    changes = np.flatnonzero(np.diff(curve["feasible"] == 0, prepend=False, append=False))
    for start, end in edges[changes].reshape(-1, 2):
        axes.axvspan(start, end, *rows, fill=False, hatch="//", color=colour, alpha=0.3, lw=0)


def _draw(axes: Axes, curve: Curve, quantity: str, colour: str, label: str) -> None:
    toll = curve["toll"]
    axes.plot(toll, curve[quantity], color=colour, label=label, marker="." if len(toll) < 8 else "")
    if quantity == "benefit":
        reach = ERRORS_TO_TELL * curve["benefit_error"]
        low, high = curve[quantity] - reach, curve[quantity] + reach
        axes.fill_between(toll, low, high, color=colour, alpha=0.2, linewidth=0)
    _hatch(axes, curve, colour)
    failed = curve["converged"] == 0
    axes.plot(toll[failed], curve[quantity][failed], marker="x", linestyle="", color="red")


def _mark(axes: Axes, optimum: Row, quantity: str, colour: str) -> None:
    if quantity != "gradient":
        axes.plot(
            number(optimum, "toll"),
            number(optimum, quantity),
            color=colour,
            zorder=5,
            marker="o" if optimum["converged"] == "1" else "X",
            markeredgecolor="white",
        )


def _lines(curves: dict[str, Curve], optima: dict[str, Row], others: Sequence[Curve]) -> Figure:
    figure = new_figure(6.6)
    for axes, quantity in _panels(figure, curves.values()):
        if quantity in ("gradient", "benefit"):
            axes.axhline(0, color="grey", linewidth=0.8)
        if others:
            axes.add_collection(
                LineCollection(
                    [np.column_stack([curve["toll"], curve[quantity]]) for curve in others],
                    colors="#c4c9d1",
                    linewidths=0.7,
                    zorder=1,
                )
            )
        for (label, curve), colour in zip(curves.items(), COLOURS):
            _draw(axes, curve, quantity, colour, label)
            if label in optima:
                _mark(axes, optima[label], quantity, colour)
    figure.axes[1].legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def _alpha_label(alpha: float) -> str:
    return f"α = {alpha:.10g}"


def lines_by_alpha(curves: dict[float, Curve], optima: Sequence[Row]) -> Figure:
    return _lines(
        {_alpha_label(alpha): curves[alpha] for alpha in sorted(curves)},
        {_alpha_label(number(row, "alpha")): row for row in optima},
        [],
    )


def lines_by_link(curves: dict[str, Curve], optima: Sequence[Row]) -> Figure:
    """The first curves are coloured and the rest are grey."""
    links = list(curves)
    return _lines(
        {f"link {literal(link, 16)}": curves[link] for link in links[: len(COLOURS)]},
        {f"link {literal(row['links'], 16)}": row for row in optima},
        [curves[link] for link in links[len(COLOURS) :]],
    )


def heat_maps(curves: dict[float, Curve], optima: Sequence[Row]) -> Figure:
    """Alphas are evenly spaced rows, whatever their values. Unsolved points are blank."""
    figure = new_figure(7)
    alphas = sorted(curves)
    row_of = {alpha: row for row, alpha in enumerate(alphas)}
    tolls = np.unique(np.concatenate([curve["toll"] for curve in curves.values()]))
    marked = [row for row in optima if number(row, "alpha") in row_of]
    for axes, quantity in _panels(figure, curves.values()):
        grid = np.full((len(alphas), len(tolls)), np.nan)
        for alpha, curve in curves.items():
            grid[row_of[alpha], np.searchsorted(tolls, curve["toll"])] = np.where(
                curve["converged"] == 1, curve[quantity], np.nan
            )
        reach = float(np.max(np.abs(np.nan_to_num(grid)))) or 1.0
        signed = {"cmap": "RdBu_r", "vmin": -reach, "vmax": reach}
        axes.grid(False)
        mesh = axes.pcolormesh(
            tolls,
            np.arange(len(alphas)),
            grid,
            shading="nearest",
            rasterized=True,
            **(signed if quantity == "gradient" else {}),
        )
        figure.colorbar(mesh, ax=axes)
        for alpha, row in row_of.items():
            _hatch(axes, curves[alpha], "black", (row / len(alphas), (row + 1) / len(alphas)))
        axes.plot(
            [number(row, "toll") for row in marked],
            [row_of[number(row, "alpha")] for row in marked],
            marker="o",
            linestyle="",
            color="white",
            markeredgecolor="black",
            markersize=4,
            markeredgewidth=0.6,
        )
        ticks = spread(alphas, 7)
        axes.set_yticks([row_of[alpha] for alpha in ticks], [f"{alpha:.3g}" for alpha in ticks])
        axes.set_ylabel("α")
    return figure


def gradient_comparison(curves: dict[float, Curve]) -> Figure:
    figure = new_figure(4.6)
    axes = figure.add_subplot()
    for alpha, colour in zip(spread(sorted(curves), len(COLOURS)), COLOURS):
        curve = curves[alpha]
        axes.plot(
            curve["toll"],
            curve["gradient_differences"],
            color=colour,
            linewidth=2.5,
            alpha=0.4,
            label=f"{_alpha_label(alpha)}, differences",
        )
        axes.plot(
            curve["toll"],
            curve["gradient"],
            "--",
            color=colour,
            linewidth=1.2,
            label=f"{_alpha_label(alpha)}, sensitivity",
        )
    axes.set(xlabel="toll", ylabel="gradient")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure
