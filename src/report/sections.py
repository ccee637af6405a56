"""What the page says, section by section."""

from __future__ import annotations

from html import escape
from statistics import fmean
from typing import Iterator

import count_figures
import curve_figures
import design_figures
from answers import answer
from atlas import Atlas
from gallery import Gallery
from map_sections import baseline_maps, scheme_maps
from markup import cell, document, folded, heading, paragraph, shorten, table, table_of
from results import Results, Row, Scheme, alphas_in, grouped, number, spread
from scenario_results import Scenarios
from scenario_sections import comparison, risk_answers, scenario_list, scheme_scenarios

MOST_LINES = len(curve_figures.COLOURS)
DETAILED_LINKS = 3
BASELINE_COLUMNS = ("alpha", "objective", "travel_time", "trips", "residual")
FIT_COLUMNS = (
    "count_rmse",
    "count_percent_rmse",
    "count_r_squared",
    "flow_over_count",
    "geh_under_5",
)
CLASS_COLUMNS = ("alpha", "links", "class", "trips", "travel_time", "tolls_paid", "surplus_change")
COSTS = ("external_cost_change", "collection_cost")
OPTIMUM_COLUMNS = (
    "alpha",
    "links",
    "toll",
    "objective",
    "benefit",
    "revenue_change",
    "travel_time",
    "surplus_change",
    "trips_change",
    *COSTS,
    "exhaustive",
    "converged",
)
REQUIREMENT_COLUMNS = "alpha requirement link_id class kind bound value met shadow_price".split()
KINDS = {
    "uniform": "One toll level on {}.",
    "each": "A toll on each of {} in turn.",
    "independent": "A separate toll on each of {}.",
    "fixed": "Given tolls on {}.",
    "best": "The best toll points among {}.",
    "target": "The least tolls that hold each of {} to a target.",
}


def _problems(results: Results) -> Iterator[str]:
    study = results.study
    if int(study["left"]) > 0 or results.failures:
        yield paragraph(
            f"This study is partial: {study['done']} tasks are done, "
            f"{len(results.failures)} failed and {study['left']} are left.",
            "alert",
        )
    yield table_of(results.failures, ("task", "error"))
    if unconverged := int(study["unconverged"]):
        yield paragraph(
            f"{unconverged:,} points did not converge. Curves mark them "
            "with crosses, and heat maps leave them blank.",
            "alert",
        )
        yield table_of(
            results.unconverged, ("point", "scheme", "links", "alpha", "toll", "residual")
        )
    else:
        yield paragraph("Every solved point converged.")
    target = float(results.settings["model.missed_share"])
    if (missed := number(study, "worst_missed_share")) > target:
        yield paragraph(
            f"Up to {missed:.2%} of trips have their best route "
            f"outside the route set; the target is {target:.2%}.",
            "alert",
        )


def _assumptions(results: Results) -> Iterator[str]:
    if results.assumptions:
        yield paragraph(
            "These were assumed or noticed in reading the study, and bear on its results:"
        )
        yield f"<ul>{''.join(f'<li>{escape(text)}</li>' for text in results.assumptions)}</ul>"


def _counts(results: Results, gallery: Gallery) -> Iterator[str]:
    fits = [row for row in results.baselines if row["count_rmse"] and row["converged"] == "1"]
    if not fits:
        return
    yield heading(2, "Fit to the counts")
    alpha = number(min(fits, key=lambda row: number(row, "count_rmse")), "alpha")
    if results.study["verdict"]:
        yield paragraph(
            results.study["verdict"], "answer" if alpha == results.fitted_alpha else "alert"
        )
    yield table_of(fits, ("alpha", *FIT_COLUMNS))
    if len(fits) > 1:
        yield gallery.add(
            count_figures.fit_by_alpha(fits, alpha),
            "Fit by alpha",
            "The dotted line marks the least error.",
        )
    yield gallery.add(
        count_figures.modelled_against_counted(results.flows["", alpha]["flow"], results.counts),
        f"Modelled and counted flows at alpha {alpha:g}",
        "One dot for each counted link. On the line, the two agree.",
    )


def _curves(results: Results, scheme: Scheme, links: str, gallery: Gallery) -> Iterator[str]:
    curves = scheme.curves[links]
    optima = [row for row in scheme.optima if row["links"] == links]
    title = shorten(scheme.name) + (f", link {shorten(links)}" if scheme.kind == "each" else "")
    marks = " Dots mark the optima." if optima else ""
    bands = " Bands reach two standard errors." if curve_figures.is_sampled(curves.values()) else ""
    if any((curve["feasible"] == 0).any() for curve in curves.values()):
        marks += " Hatching marks the tolls that fail a requirement."
    if len(curves) > MOST_LINES:
        yield gallery.add(
            curve_figures.heat_maps(curves, optima),
            f"{title}: curves",
            f"One row for each alpha.{marks}",
        )
    else:
        yield gallery.add(
            curve_figures.lines_by_alpha(curves, optima),
            f"{title}: curves",
            f"One line for each alpha.{marks}{bands}",
        )
    if results.settings["model.gradient"] == "both":
        yield gallery.add(
            curve_figures.gradient_comparison(curves),
            f"{title}: gradients",
            "The gradient by finite differences and by sensitivity analysis.",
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


def _each(results: Results, scheme: Scheme, gallery: Gallery) -> Iterator[str]:
    name = shorten(scheme.name)
    ranked = _by_mean(scheme.optima, "links", "benefit")
    if ranked:
        yield heading(3, "Links ranked by mean benefit")
        yield gallery.add(
            design_figures.bars(scheme.optima, ranked, "links", "benefit"),
            f"{name}: best links",
            "The benefit of each link's optimal toll. Any whiskers reach two standard errors.",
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
        yield gallery.add(
            curve_figures.lines_by_link({link: curves[link] for link in order}, optima),
            f"{name}: every link at alpha {alpha:g}",
            "One line for each link. Those with the highest benefit are coloured.",
        )
    if len(alphas) > 1 or results.settings["model.gradient"] == "both":
        for link in order[:DETAILED_LINKS]:
            yield from _curves(results, scheme, link, gallery)


def _link_set(results: Results, scheme: Scheme, gallery: Gallery) -> Iterator[str]:
    name = shorten(scheme.name)
    hidden = (
        [] if results.settings["objective"] == "welfare" else ["surplus_change", "trips_change"]
    )
    hidden += [cost for cost in COSTS if not any(number(row, cost) for row in scheme.optima)]
    yield table_of(scheme.optima, [column for column in OPTIMUM_COLUMNS if column not in hidden])
    for links in scheme.curves:
        yield from _curves(results, scheme, links, gallery)
    if scheme.kind == "uniform" or not scheme.optima:
        return
    if scheme.kind == "best":
        points = {(row["alpha"], row["links"], row["link_id"]) for row in scheme.tolls}
        designs = [(alpha, links) for alpha, links, _ in points]
        counts = [designs.count((row["alpha"], row["links"])) for row in scheme.optima]
        yield gallery.add(
            design_figures.benefit_by_count(scheme.optima, counts),
            f"{name}: benefit by count",
            "What each further toll point adds.",
        )
        yield table_of(scheme.tolls, ("alpha", "links", "link_id", "toll"))
        return
    ranked = _by_mean(scheme.tolls, "link_id", "toll")
    yield gallery.add(
        design_figures.bars(scheme.tolls, ranked, "link_id", "toll"),
        f"{name}: tolls",
        "The highest tolls.",
    )
    yield _per_link_table(scheme.tolls, ranked, "link_id", ["toll"])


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


def _robustness(scheme: Scheme, gallery: Gallery) -> Iterator[str]:
    if len(alphas_in(scheme.regret)) < 2:
        return
    yield heading(3, "If alpha is wrong")
    for suffix, rows in _regret_sets(scheme).items():
        yield gallery.add(
            design_figures.regret_map(rows),
            f"{shorten(scheme.name)}: regret{suffix}",
            "The objective lost by a toll that is optimal for another alpha.",
        )
    yield paragraph("The tolls with the least worst-case regret:")
    yield table_of(scheme.robust, ("links", "link_id", "toll", "worst_regret", "converged"))


def _scheme(
    results: Results, scheme: Scheme, scenarios: Scenarios, gallery: Gallery, atlas: Atlas | None
) -> Iterator[str]:
    if text := answer(results, scheme):
        yield paragraph(text, "answer")
    yield from risk_answers(scheme, scenarios)
    links = f"{scheme.link_count:,} link{'' if scheme.link_count == 1 else 's'}"
    yield paragraph(KINDS[scheme.kind].format(links), "quiet")
    if not scheme.optima and not scheme.curves:
        yield paragraph("Nothing is solved yet.")
    yield from (_each if scheme.kind == "each" else _link_set)(results, scheme, gallery)
    if scheme.requirements:
        yield heading(3, "Targets" if scheme.kind == "target" else "Requirements")
        failing_first = sorted(scheme.requirements, key=lambda row: row["met"])
        yield table_of(failing_first, REQUIREMENT_COLUMNS)
    if results.study["in_money"] == "1" and scheme.classes:
        yield heading(3, "By class")
        yield table_of(scheme.classes, CLASS_COLUMNS)
    yield from scheme_maps(results, scheme, atlas)
    yield from _robustness(scheme, gallery)
    yield from scheme_scenarios(results, scheme, scenarios, gallery)


def page_of(results: Results, scenarios: Scenarios, gallery: Gallery, atlas: Atlas | None) -> str:
    study, settings = results.study, results.settings
    accuracy = "flow_error" if settings["model.choice"] == "trees" else "missed_share"
    parts = [
        heading(1, study["name"]),
        paragraph(
            f"{int(study['links']):,} links and {int(study['pairs']):,} OD pairs. Objective: "
            f"{settings['objective']}. Method: {settings['model.choice']} with "
            f"{settings['model.solver']}. Tolls, revenue, objectives and benefits are in "
            f"{study['toll_unit']}, and travel time in vehicle-{study['time_unit']}. "
            f"Drawn by tollsweep {study['version']}.",
            "quiet",
        ),
        "<nav>"
        + " ".join(
            f'<a href="#scheme{index}">{escape(shorten(scheme.name))}</a>'
            for index, scheme in enumerate(results.schemes)
        )
        + "</nav>",
        *_problems(results),
        *_assumptions(results),
        *comparison(results, scenarios),
        heading(2, "No toll"),
        paragraph(study["alpha_meaning"]) if study["alpha_meaning"] else "",
        table_of(results.baselines, (*BASELINE_COLUMNS, accuracy, "converged")),
        *scenario_list(results, scenarios),
        *baseline_maps(results, atlas),
        *_counts(results, gallery),
    ]
    for index, scheme in enumerate(results.schemes):
        parts.append(heading(2, scheme.name, f"scheme{index}"))
        parts.extend(_scheme(results, scheme, scenarios, gallery, atlas))
    parts += [
        heading(2, "The study"),
        f"<pre>{escape(study['text'])}</pre>",
        folded("Settings, with defaults", table(["key", "value"], list(settings.items()))),
        atlas.scripts() if atlas else "",
    ]
    return document(f"{study['name']}: tollsweep report", "\n".join(parts))
