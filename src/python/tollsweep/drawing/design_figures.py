"""Figures of optima: ranked links, tolls link by link, benefit by count, and regret."""

from __future__ import annotations

from typing import Sequence

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from .curve_figures import COLOURS
from .drawings import literal, new_figure
from .markup import figure_text
from .results import ERRORS_TO_TELL, Row, alphas_in, number, spread

MOST_BARS = 20


def bars(rows: Sequence[Row], links: Sequence[str], key: str, quantity: str) -> Figure:
    """One group of bars for each of the first links, whose ids are in column `key`."""
    links = links[:MOST_BARS]
    alphas = spread(alphas_in(rows), 4)
    values = {(row[key], number(row, "alpha")): row for row in rows}
    figure = new_figure(4)
    axes = figure.add_subplot()
    width = 0.8 / len(alphas)
    for index, (alpha, colour) in enumerate(zip(alphas, COLOURS)):
        found = [values.get((link, alpha), {}) for link in links]
        errors = [ERRORS_TO_TELL * number(row, f"{quantity}_error") for row in found]
        axes.bar(
            np.arange(len(links)) - 0.4 + (index + 0.5) * width,
            [number(row, quantity) for row in found],
            width,
            yerr=np.nan_to_num(errors) if np.isfinite(errors).any() else None,
            color=colour,
            label=f"α = {alpha:g}",
        )
    labels = [literal(link, 16) for link in links]
    axes.set_xticks(range(len(links)), labels, rotation=90 if max(map(len, labels)) > 3 else 0)
    axes.set(xlabel="link", ylabel=quantity)
    axes.grid(False, axis="x")
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def by_alpha(optima: Sequence[Row]) -> Figure:
    """A bar for each alpha's optimum. One that did not converge is hatched."""
    figure = new_figure(3.6)
    quantities = [
        name for name in ("toll", "benefit", "revenue_change") if all(row[name] for row in optima)
    ]
    for axes, quantity in zip(figure.subplots(1, len(quantities), squeeze=False)[0], quantities):
        errors = [ERRORS_TO_TELL * number(row, f"{quantity}_error") for row in optima]
        drawn = axes.bar(
            range(len(optima)),
            [number(row, quantity) for row in optima],
            0.6,
            yerr=np.nan_to_num(errors) if np.isfinite(errors).any() else None,
            color=COLOURS[0],
        )
        for bar, row in zip(drawn, optima):
            bar.set_hatch("" if row["converged"] == "1" else "xx")
        ticks = spread(range(len(optima)), 6)
        axes.set_xticks(ticks, [f"{number(optima[tick], 'alpha'):.3g}" for tick in ticks])
        axes.set_title(quantity.replace("_", " "), loc="left", fontweight="bold")
        axes.set(xlabel="α", xlim=(-1, len(optima)))
        axes.grid(False, axis="x")
    return figure


def benefit_by_count(optima: Sequence[Row], counts: Sequence[int]) -> Figure:
    figure = new_figure(4)
    axes = figure.add_subplot()
    for alpha, colour in zip(spread(alphas_in(optima), len(COLOURS)), COLOURS):
        points = [
            (count, number(row, "benefit"), ERRORS_TO_TELL * number(row, "benefit_error"))
            for count, row in zip(counts, optima)
            if number(row, "alpha") == alpha
        ]
        sizes, benefits, errors = zip((0, 0.0, 0.0), *points)
        axes.errorbar(
            sizes, benefits, np.nan_to_num(errors), fmt="o-", color=colour, label=f"α = {alpha:g}"
        )
    axes.set(xlabel="number of toll points", ylabel="benefit")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper left", bbox_to_anchor=(1.01, 1))
    return figure


def regret_map(rows: Sequence[Row]) -> Figure:
    alphas = sorted({number(row, name) for row in rows for name in ("alpha", "design_alpha")})
    position = {alpha: index for index, alpha in enumerate(alphas)}
    grid = np.full((len(alphas), len(alphas)), np.nan)
    for row in rows:
        at = position[number(row, "design_alpha")], position[number(row, "alpha")]
        grid[at] = number(row, "regret")
    figure = new_figure(4.8)
    axes = figure.add_subplot()
    axes.grid(False)
    image = axes.imshow(grid, cmap="Oranges", origin="lower", aspect="auto")
    figure.colorbar(image, ax=axes, label="regret")
    shown = spread(alphas, 10)
    for set_ticks in (axes.set_xticks, axes.set_yticks):
        set_ticks([position[alpha] for alpha in shown], [f"{alpha:.3g}" for alpha in shown])
    axes.set(xlabel="true α", ylabel="α that the toll was designed for")
    if len(alphas) <= 10:
        for (design, actual), regret in np.ndenumerate(grid):
            axes.text(
                actual,
                design,
                figure_text(regret),
                ha="center",
                va="center",
                color="white" if regret > 0.6 * np.nanmax(grid) else "black",
            )
    return figure
