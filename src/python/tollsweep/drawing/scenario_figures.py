"""How a scheme's results spread over a set of scenarios."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from .curve_figures import COLOURS
from .drawings import new_figure
from .results import Curve, Numbers, Row, grouped, number, spread
from .scenario_results import SetResults, values_of

DESIGNS = {"base": "kept from base", "robust": "robust", "own": "each scenario's own"}
INFLUENCED = {
    ("base", "benefit"): "benefit",
    ("base", "revenue_change"): "revenue change",
    ("own", "toll"): "best toll",
}
MOST_LABELLED_CELLS = 64


def curve_with_band(results: SetResults, base: Curve | None) -> Figure:
    figure = new_figure(4.6)
    axes = figure.add_subplot()
    bands = sorted(results.bands, key=lambda row: number(row, "toll"))
    toll, median = values_of(bands, "toll"), values_of(bands, "p50")
    low, high = (values_of(bands, end) for end in results.ends)
    label = "P10 to P90" if results.kind == "sampled" else "lowest to highest"
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.fill_between(toll, low, high, color=COLOURS[0], alpha=0.2, linewidth=0, label=label)
    axes.plot(toll, median, color=COLOURS[0], label="median")
    failed = values_of(bands, "converged") == 0
    axes.plot(toll[failed], median[failed], marker="x", linestyle="", color="red")
    if base is not None:
        axes.plot(base["toll"], base["benefit"], "--", color="black", linewidth=1, label="base")
    own = results.of_design("own")[:1000]
    if own:
        dots = values_of(own, "toll"), values_of(own, "benefit")
        axes.plot(
            *dots,
            marker=".",
            linestyle="",
            color=COLOURS[1],
            markersize=4,
            label="each scenario's optimum",
        )
    for design, style in ("base", ":"), ("robust", "-."):
        if level := results.measure(design, "toll"):
            axes.axvline(
                number(level, "mean"), color="grey", linestyle=style, label=DESIGNS[design]
            )
    axes.set(xlabel="toll", ylabel="benefit")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def spreads(results: SetResults) -> Figure:
    figure = new_figure(4)
    for position, measure in enumerate(("benefit", "revenue_change"), 1):
        axes = figure.add_subplot(1, 2, position)
        axes.set_title(measure.replace("_", " "), loc="left", fontweight="bold")
        for (design, label), colour, style in zip(DESIGNS.items(), COLOURS, ("-", "--", ":")):
            values = np.sort(values_of(results.of_design(design), measure))
            if len(values) > 0:
                shares = np.linspace(0, 1, len(values) + 1)
                values = np.r_[values[0], values]
                axes.step(values, shares, style, where="post", color=colour, label=label)
        if axes.get_xlim()[0] < 0 < axes.get_xlim()[1]:
            axes.axvline(0, color="grey", linewidth=0.8)
        axes.set_yticks([0, 0.1, 0.5, 0.9, 1])
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.locator_params(axis="x", nbins=6)
    figure.axes[0].set_ylabel("scenarios at or below")
    figure.axes[0].legend(loc="lower right")
    return figure


def known_shares(results: SetResults) -> list[Row]:
    """The rows of `influence` that are drawn, each with its label."""
    return [
        {**row, "label": INFLUENCED[row["design"], row["measure"]]}
        for row in results.influence
        if (row["design"], row["measure"]) in INFLUENCED and row["share"]
    ]


def influences(results: SetResults) -> Figure:
    by_label = grouped(known_shares(results), "label")
    labels = [label for label in INFLUENCED.values() if label in by_label]
    ranked = sorted(by_label[labels[0]], key=lambda row: -number(row, "share"))
    inputs = [row["input"] for row in ranked]
    figure = new_figure(1.4 + 0.7 * len(inputs))
    axes = figure.add_subplot()
    height = 0.8 / len(labels)
    for index, label in enumerate(labels):
        rows = by_label[label]
        places = [inputs.index(row["input"]) + (index + 0.5) * height - 0.4 for row in rows]
        if results.kind == "sampled":
            label += f" (the fit explains {number(rows[0], 'explained'):.0%})"
        axes.barh(places, values_of(rows, "share"), height, color=COLOURS[index], label=label)
    axes.set_yticks(range(len(inputs)), inputs)
    axes.invert_yaxis()
    axes.set(xlim=(0, 1), xlabel="share of the variance")
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def _cells(results: SetResults, design: str, measure: str, levels: list[list[float]]) -> Numbers:
    inputs = results.varying_inputs()
    places = [{value: place for place, value in enumerate(own)} for own in levels]
    grid = np.full((len(levels[1]), len(levels[0])), np.nan)
    for row in results.of_design(design):
        scenario = results.scenarios[row["scenario"]]
        x, y = (own[number(scenario, name)] for own, name in zip(places, inputs))
        grid[y, x] = number(row, measure) if row["converged"] == "1" else np.nan
    return grid


def heat_maps(results: SetResults) -> Figure:
    """Of a grid of two inputs. Their values are evenly spaced, and unsolved cells are blank."""
    inputs = results.varying_inputs()
    levels = [sorted({number(r, name) for r in results.scenarios.values()}) for name in inputs]
    panels = [("benefit of the kept design", _cells(results, "base", "benefit", levels))]
    if results.measure("own", "toll"):
        panels.append(("each scenario's best toll", _cells(results, "own", "toll", levels)))
    figure = new_figure(4.4)
    for position, (title, grid) in enumerate(panels, 1):
        axes = figure.add_subplot(1, len(panels), position)
        axes.set_title(title, loc="left", fontweight="bold")
        reach = float(np.max(np.abs(np.nan_to_num(grid)))) or 1.0
        signed = bool((np.nan_to_num(grid) < 0).any())
        colours = {"cmap": "RdBu", "vmin": -reach, "vmax": reach} if signed else {"cmap": "Blues"}
        axes.grid(False)
        image = axes.imshow(grid, origin="lower", aspect="auto", **colours)
        figure.colorbar(image, ax=axes)
        for axis, name, values in zip((axes.xaxis, axes.yaxis), inputs, levels):
            ticks = spread(range(len(values)), 7)
            axis.set_ticks(ticks, [f"{values[tick]:.4g}" for tick in ticks])
            axis.set_label_text(name)
        if grid.size > MOST_LABELLED_CELLS or grid.shape[1] > 8:
            continue
        for y, x in np.argwhere(np.isfinite(grid)):
            value = grid[y, x]
            text = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
            ink = "white" if sum(image.to_rgba(value)[:3]) < 1.5 else "black"
            axes.text(x, y, text, color=ink, ha="center", va="center", fontsize=8)
    return figure
