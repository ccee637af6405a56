"""What the page shows of one scheme, after its answer."""

from __future__ import annotations

from collections import Counter
from functools import partial
from statistics import fmean
from typing import Iterator

from . import curve_figures, design_figures
from .area_sections import scheme_area
from .day_sections import scheme_day
from .drawings import Drawing, Part
from .layout import Layout
from .map_sections import scheme_maps
from .markup import cell, folded, heading, paragraph, shorten, table, table_of
from .results import Results, Row, Scheme, alphas_in, grouped, number, spread
from .scenario_results import Scenarios
from .scenario_sections import scheme_scenarios

MOST_LINES = len(curve_figures.COLOURS)
DETAILED_LINKS = 3
CLASS_COLUMNS = ("alpha", "links", "class", "trips", "travel_time", "tolls_paid", "surplus_change")
COSTS = ("external_cost_change", "collection_cost")
OPTIMUM_COLUMNS = (
    "alpha",
    "toll_points",
    "links",
    "toll",
    "objective",
    "benefit",
    "revenue_change",
    "share_of_first_best",
    "annual_benefit",
    "annual_revenue_change",
    "travel_time",
    "surplus_change",
    "trips_change",
    "trips_retimed",
    *COSTS,
    "requirements_cost",
    "exhaustive",
    "converged",
)
REQUIREMENT_COLUMNS = (
    "alpha requirement link_id period class kind bound value met shadow_price".split()
)
KINDS = {
    "uniform": "One toll level on {}.",
    "each": "A toll on each of {} in turn.",
    "independent": "A separate toll on each of {}.",
    "area": "One toll level on the best area that was found.",
    "marginal": "Each vehicle pays what it costs others, on {}.",
    "fixed": "Given tolls on {}.",
    "best": "The best toll points among {}.",
    "target": "The least tolls that hold each of {} to a target.",
}


def link_set_curves(results: Results, scheme: Scheme, links: str) -> Iterator[Part]:
    curves = scheme.curves[links]
    optima = [row for row in scheme.optima if row["links"] == links]
    title = shorten(scheme.name) + (f", link {shorten(links)}" if scheme.kind == "each" else "")
    marks = " Dots mark the optima." if optima else ""
    bands = " Bands reach two standard errors." if curve_figures.is_sampled(curves.values()) else ""
    if any((curve["feasible"] == 0).any() for curve in curves.values()):
        marks += " Hatching marks the tolls that fail a requirement."
    if len(curves) > MOST_LINES:
        yield Drawing(
            "curves",
            f"{title}: curves",
            f"One row for each alpha.{marks}",
            partial(curve_figures.heat_maps, curves, optima),
        )
    else:
        yield Drawing(
            "curves",
            f"{title}: curves",
            f"One line for each alpha.{marks}{bands}",
            partial(curve_figures.lines_by_alpha, curves, optima),
        )
    if results.settings["model.gradient"] == "both":
        yield Drawing(
            "gradients",
            f"{title}: gradients",
            "The gradient by finite differences and by sensitivity analysis.",
            partial(curve_figures.gradient_comparison, curves),
        )


def _by_mean(rows: list[Row], key: str, column: str) -> list[str]:
    """The values of `key`, those with the highest mean of `column` first."""
    groups = grouped(rows, key)
    return sorted(groups, key=lambda name: -fmean(number(row, column) for row in groups[name]))


def _per_link_table(rows: list[Row], links: list[str], key: str, columns: list[str]) -> str:
    alphas = spread(alphas_in(rows), 8 // len(columns))
    found = {(row[key], number(row, "alpha")): row for row in rows}

    def entry(link: str, alpha: float, column: str) -> str:
        row = found.get((link, alpha), {})
        return cell(row, column) + (" (not converged)" if row.get("converged") == "0" else "")

    places = [(alpha, column) for alpha in alphas for column in columns]
    return table(
        ["rank", "link"] + [f"{column}, α = {alpha:g}" for alpha, column in places],
        [
            [str(rank), shorten(link)] + [entry(link, *place) for place in places]
            for rank, link in enumerate(links, 1)
        ],
    )


def _each(results: Results, scheme: Scheme) -> Iterator[Part]:
    name = shorten(scheme.name)
    ranked = _by_mean(scheme.optima, "links", "benefit")
    if ranked:
        yield heading(3, "Links ranked by mean benefit")
        yield Drawing(
            "best links",
            f"{name}: best links",
            "The benefit of each link's optimal toll. Any whiskers reach two standard errors.",
            partial(design_figures.bars, scheme.optima, ranked, "links", "benefit"),
        )
        yield _per_link_table(scheme.optima, ranked, "links", ["toll", "benefit"])
    alphas = sorted({alpha for curves in scheme.curves.values() for alpha in curves})
    order: list[str] = []
    for alpha in spread(alphas, 3):
        curves = {
            link: by_alpha[alpha] for link, by_alpha in scheme.curves.items() if alpha in by_alpha
        }
        order = sorted(curves, key=lambda link: -float(curves[link]["benefit"].max()))
        optima = [row for row in scheme.optima if number(row, "alpha") == alpha]
        yield Drawing(
            "all links",
            f"{name}: every link at alpha {alpha:g}",
            "One line for each link. Those with the highest benefit are coloured.",
            partial(curve_figures.lines_by_link, {link: curves[link] for link in order}, optima),
        )
    if len(alphas) > 1 or results.settings["model.gradient"] == "both":
        for link in order[:DETAILED_LINKS]:
            yield from link_set_curves(results, scheme, link)


def _link_list(scheme: Scheme) -> Iterator[str]:
    links = next(iter([*scheme.curves, *(row["links"] for row in scheme.optima)]), "")
    if links != shorten(links):
        yield folded("The links", paragraph(links))
    elif links:
        yield paragraph(f"Links: {links}", "quiet")


def _link_set(results: Results, scheme: Scheme) -> Iterator[Part]:
    name = shorten(scheme.name)
    hidden = (
        [] if results.settings["objective"] == "welfare" else ["surplus_change", "trips_change"]
    )
    hidden += [cost for cost in COSTS if not any(number(row, cost) for row in scheme.optima)]
    if scheme.kind != "best":  # Every row has the same links.
        hidden += ["toll_points", "links"]
        yield from _link_list(scheme)
    points = {(row["alpha"], row["links"], row["link_id"]) for row in scheme.tolls}
    sizes = Counter((alpha, links) for alpha, links, _ in points)
    optima, tolls = (
        [{**row, "toll_points": str(sizes[row["alpha"], row["links"]])} for row in rows]
        for rows in (scheme.optima, scheme.tolls)
    )
    yield table_of(optima, [column for column in OPTIMUM_COLUMNS if column not in hidden])
    for links in scheme.curves:
        yield from link_set_curves(results, scheme, links)
    if scheme.kind == "uniform" or not scheme.optima:
        return
    if scheme.kind == "best":
        counts = [int(row["toll_points"]) for row in optima]
        yield Drawing(
            "benefit by count",
            f"{name}: benefit by count",
            "What each further toll point adds.",
            partial(design_figures.benefit_by_count, scheme.optima, counts),
        )
        yield table_of(tolls, ("alpha", "toll_points", "link_id", "period", "toll"))
        return
    tolls = [{**row, "link_id": f"{row['link_id']} {row['period']}".strip()} for row in tolls]
    ranked = _by_mean(tolls, "link_id", "toll")
    yield Drawing(
        "tolls",
        f"{name}: tolls",
        "The highest tolls.",
        partial(design_figures.bars, tolls, ranked, "link_id", "toll"),
    )
    yield _per_link_table(tolls, ranked, "link_id", ["toll"])


def _regret_sets(scheme: Scheme) -> dict[str, list[Row]]:
    """The rows of each heat map, by a suffix for its title."""
    if scheme.kind == "each":
        by_link = grouped(scheme.regret, "links")
        best = [link for link in _by_mean(scheme.optima, "links", "benefit") if link in by_link]
        return {f" on link {shorten(link)}": by_link[link] for link in best[:DETAILED_LINKS]}
    if scheme.kind == "best":
        # Rows come by size, so the last of each cell is that of the most toll points.
        return {" with the most toll points": scheme.regret}
    return {"": scheme.regret}


def _robustness(scheme: Scheme) -> Iterator[Part]:
    if len(alphas_in(scheme.regret)) < 2:
        return
    yield heading(3, "If alpha is wrong")
    for suffix, rows in _regret_sets(scheme).items():
        yield Drawing(
            "regret",
            f"{shorten(scheme.name)}: regret{suffix}",
            "The objective lost by a toll that is optimal for another alpha.",
            partial(design_figures.regret_map, rows),
        )
    yield paragraph("The tolls with the least worst-case regret:")
    columns = ("links", "link_id", "period", "toll", "worst_regret", "converged")
    yield table_of(scheme.robust, columns)


def scheme_parts(
    results: Results, scheme: Scheme, scenarios: Scenarios, layout: Layout | None
) -> Iterator[Part]:
    links = f"{scheme.link_count:,} link{'' if scheme.link_count == 1 else 's'}"
    when = f" It charges {scheme.when}." if scheme.when else ""
    yield paragraph(KINDS[scheme.kind].format(links) + when, "quiet")
    if not scheme.optima and not scheme.curves:
        yield paragraph("Nothing is solved yet.")
    yield from (_each if scheme.kind == "each" else _link_set)(results, scheme)
    yield from scheme_area(results, scheme, layout)
    yield from scheme_day(results, scheme)
    if scheme.requirements:
        yield heading(3, "Targets" if scheme.kind == "target" else "Requirements")
        failing_first = sorted(scheme.requirements, key=lambda row: row["met"])
        yield table_of(failing_first, REQUIREMENT_COLUMNS)
    if results.study["in_money"] == "1" and scheme.classes:
        yield heading(3, "By class")
        yield table_of(scheme.classes, CLASS_COLUMNS)
    if layout:
        yield from scheme_maps(results, scheme, layout)
    yield from _robustness(scheme)
    yield from scheme_scenarios(results, scheme, scenarios)
