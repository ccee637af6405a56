"""What the page shows of an area that was sought: where it lies, and what each gate adds."""

from __future__ import annotations

from functools import partial
from typing import Iterator

import numpy as np
from matplotlib.figure import Figure

from .curve_figures import COLOURS
from .drawings import Drawing, Map, Part, new_figure
from .layout import Layout
from .map_views import BLUES, ORANGES, QUIET, Style, View
from .markup import shorten
from .results import Results, Scheme, alphas_in, grouped, number, spread


def _front(scheme: Scheme) -> Figure:
    figure = new_figure(4.2)
    axes = figure.add_subplot()
    fronts = spread(list(grouped(scheme.area_front, "alpha").items()), len(COLOURS))
    for (alpha, rows), colour in zip(fronts, COLOURS):
        counts, gains = ([number(row, name) for row in rows] for name in ("link_count", "benefit"))
        axes.scatter(counts, gains, s=14, color=colour, label=f"α = {float(alpha):g}")
        axes.step(counts, np.maximum.accumulate(gains), where="post", color=colour, linewidth=1)
        gates = len({row["link_id"] for row in scheme.tolls if row["alpha"] == alpha})
        benefit = number(scheme.leaders[float(alpha)], "benefit")
        axes.scatter([gates], [benefit], s=160, marker="*", color=colour, edgecolors="black")
    axes.set(xlabel="tolled links", ylabel="benefit")
    axes.legend()
    return figure


def _view(results: Results, scheme: Scheme, alpha: float, period: str) -> View:
    flows = results.flows[scheme.name, alpha, period or results.peak_period]
    parts = grouped([row for row in scheme.area_links if number(row, "alpha") == alpha], "part")
    links = {part: [int(row["link"]) for row in rows] for part, rows in parts.items()}
    style_of = np.zeros(len(flows["flow"]), np.intp)
    style_of[links.get("found", [])] = 1
    style_of[links.get("given", [])] = 2
    styles = [
        Style(QUIET, 0.8, "outside"),
        Style(BLUES[1], 1.8, "added"),
        Style(ORANGES[1], 1.8, "as given"),
    ]
    values = {f"toll, {results.study['toll_unit']}": flows["link_toll"], "flow": flows["flow"]}
    return View(styles, style_of, values, "the area", tolled=links["tolled"])


def scheme_area(results: Results, scheme: Scheme, layout: Layout | None) -> Iterator[Part]:
    name = shorten(scheme.name)
    if layout and scheme.area_links:
        yield Map(
            "area",
            f"{name}: the area found",
            alphas_in(scheme.optima),
            partial(_view, results, scheme),
            lambda _: "It holds the area that was given, and diamonds mark its tolled links.",
        )
    if scheme.area_front:
        yield Drawing(
            "gates",
            f"{name}: benefit by the number of tolled links",
            "Each dot is the best area that was seen with so many, roughly scored, and the line "
            "the best with no more. The star is the result.",
            partial(_front, scheme),
        )
