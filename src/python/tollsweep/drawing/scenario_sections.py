"""What the page says of scenarios, and the table that compares the schemes."""

from __future__ import annotations

from functools import partial
from typing import Iterator

from . import scenario_figures
from .drawings import Drawing, Part
from .markup import cell, figure_text, folded, heading, paragraph, shorten, table, table_of
from .results import Results, Row, Scheme, number
from .scenario_figures import DESIGNS
from .scenario_results import INPUTS, Scenarios, SetResults

MOST_DRAWN_SETS = 4
MOST_COMPARED_SETS = 4
OUTCOME_COLUMNS = (
    "scenario",
    "design",
    "toll",
    "benefit",
    "revenue_change",
    "travel_time",
    "regret",
    "converged",
)


def _range(results: SetResults, row: Row) -> str:
    low, high = (figure_text(number(row, end)) for end in results.ends)
    return low if low == high else f"{low} to {high}"


def _doubt(results: SetResults, row: Row) -> str:
    if row["converged"] != "1":
        return " (NOT converged)"
    return " (partial)" if int(row["solved"]) < len(results.scenarios) else ""


def _losses(row: Row) -> str:
    return f"{round(number(row, 'below_zero') * number(row, 'solved')):,} of {int(row['solved']):,}"


def _kept_benefit(results: SetResults) -> str:
    row = results.measure("base", "benefit")
    if not row:
        return ""
    loses = number(row, "below_zero") > 0 and results.kind != "single"
    told = f", a loss in {_losses(row)}" if loses else ""
    return _range(results, row) + told + _doubt(results, row)


def comparison(results: Results, scenarios: Scenarios) -> Iterator[str]:
    alpha = number(results.study, "leading_alpha")
    schemes = [scheme for scheme in results.schemes if alpha in scheme.leaders]
    if not schemes or (len(schemes) == 1 and not scenarios.by_scheme):
        return
    sets = scenarios.by_scheme.get(schemes[0].name, [])[:MOST_COMPARED_SETS]
    columns = ("links", "toll", "benefit", "revenue_change", "converged")
    yield heading(2, "The schemes compared")
    yield paragraph(
        f"Each scheme's best design at alpha {alpha:g}."
        + (" The last columns keep that design in other scenarios." if sets else "")
    )
    yield table(
        ["scheme", *(column.replace("_", " ") for column in columns)]
        + [
            f"benefit in {shorten(own.name, 24)}{', P10 to P90' if own.kind == 'sampled' else ''}"
            for own in sets
        ],
        [
            [shorten(scheme.name)]
            + [cell(scheme.leaders[alpha], column) for column in columns]
            + [_kept_benefit(own) for own in scenarios.by_scheme.get(scheme.name, [])[: len(sets)]]
            for scheme in schemes
        ],
    )


def scenario_list(results: Results, scenarios: Scenarios) -> Iterator[Part]:
    if scenarios.baselines:
        inputs = (*INPUTS, "demand", "closed", "class", "links", "period")
        yield folded(
            f"Each scenario with no toll, at alpha {number(results.study, 'leading_alpha'):g}",
            table_of(
                scenarios.baselines, ("scenario", *inputs, "travel_time", "trips", "converged")
            ),
        )


def _design_table(own: SetResults) -> str:
    ends = ", P10 to P90" if own.kind == "sampled" else ""
    return table(
        ["design", f"toll{ends}", "mean benefit", f"benefit{ends}", "losses"]
        + [f"revenue change{ends}"],
        [
            [
                label,
                _range(own, own.measure(design, "toll")),
                figure_text(number(benefit, "mean")) + _doubt(own, benefit),
                _range(own, benefit),
                _losses(benefit),
                _range(own, own.measure(design, "revenue_change")),
            ]
            for design, label in DESIGNS.items()
            if (benefit := own.measure(design, "benefit"))
        ],
    )


def _figures(scheme: Scheme, own: SetResults, alpha: float) -> Iterator[Part]:
    title = f"{shorten(scheme.name, 32)} in {shorten(own.name, 32)}"
    if own.bands:
        yield Drawing(
            "band",
            f"{title}: the curve and its band",
            "The benefit of each toll, over the scenarios.",
            partial(
                scenario_figures.curve_with_band, own, scheme.curves.get(own.links, {}).get(alpha)
            ),
        )
    if own.kind == "single" or not own.of_design("base"):
        return
    inputs = len(own.varying_inputs())
    if own.kind == "grid" and inputs == 2:
        yield Drawing(
            "grid",
            f"{title}: the grid",
            "One cell for each scenario.",
            partial(scenario_figures.heat_maps, own),
        )
    yield Drawing(
        "spread",
        f"{title}: the spread",
        "Each line crosses 10% at its design's P10, and 90% at its P90.",
        partial(scenario_figures.spreads, own),
    )
    if inputs > 1 and scenario_figures.known_shares(own):
        yield Drawing(
            "influence",
            f"{title}: influence",
            "The share of the variance that each input causes alone. Benefit and revenue are those "
            "of the kept design.",
            partial(scenario_figures.influences, own),
        )


def risk_answers(scheme: Scheme, scenarios: Scenarios) -> Iterator[str]:
    """As plain text."""
    for own in scenarios.by_scheme.get(scheme.name, []):
        if own.words:
            yield f"In '{shorten(own.name)}': {own.words}"


def scheme_scenarios(results: Results, scheme: Scheme, scenarios: Scenarios) -> Iterator[Part]:
    alpha = number(results.study, "leading_alpha")
    sets = scenarios.by_scheme.get(scheme.name, [])
    # A single scenario is told in words, unless there is nothing but its curve.
    drawn = [own for own in sets if own.kind != "single" or not own.words][:MOST_DRAWN_SETS]
    for own in sets:
        if not own.outcomes and not own.bands:
            continue
        where = f", on link {shorten(own.links)}" if scheme.kind == "each" else ""
        yield heading(3, f"In '{shorten(own.name)}', at alpha {alpha:g}{where}")
        outcomes = table_of(own.outcomes, OUTCOME_COLUMNS)
        yield outcomes if own.kind == "single" else _design_table(own)
        if any(own is other for other in drawn):
            yield from _figures(scheme, own, alpha)
        if own.designs and not own.measure("robust", "toll"):
            yield folded("The robust tolls", table_of(own.designs, ("link_id", "period", "toll")))
        if outcomes and own.kind != "single":
            yield folded("Each scenario", outcomes)
