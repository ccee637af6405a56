"""The top of the page: the answers, and what must be known before trusting them."""

from __future__ import annotations

import math
from html import escape
from typing import Iterable, Iterator

from .markup import folded, heading, paragraph, shorten, table_of
from .results import Results, number
from .scenario_results import Scenarios
from .scenario_sections import comparison, risk_answers


def _problems(results: Results) -> Iterator[str]:
    study = results.study
    if int(study["left"]) > 0 or results.failures:
        yield paragraph(
            f"This study is partial: {study['done']} tasks are done, "
            f"{len(results.failures)} failed and {study['left']} are left.",
            "alert",
        )
    if results.failures:
        yield folded("The failed tasks", table_of(results.failures, ("task", "error")))
    if unconverged := int(study["unconverged"]):
        text = f"{unconverged:,} points did not converge."
        if results.schemes:
            text += " Curves mark them with crosses, and heat maps leave them blank."
        yield paragraph(text, "alert")
        columns = ("point", "scheme", "links", "alpha", "toll", "residual")
        if results.unconverged:
            yield folded("Those points", table_of(results.unconverged, columns))
    else:
        yield paragraph("Every solved point converged.", "quiet")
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


def _answers(results: Results, scenarios: Scenarios) -> Iterator[str]:
    for index, scheme in enumerate(results.schemes):
        texts = [scheme.answer or "Nothing is solved yet.", *risk_answers(scheme, scenarios)]
        name = f'<a href="#scheme{index}">{escape(shorten(scheme.name))}</a>'
        yield f'<div class="answer">{name}{"".join(map(paragraph, texts))}</div>'
    if verdict := results.study["verdict"]:
        yield paragraph(verdict, "alert" if math.isnan(results.fitted_alpha) else "answer")


def opening(results: Results, scenarios: Scenarios) -> Iterator[str]:
    study, settings = results.study, results.settings
    yield heading(1, study["name"])
    yield paragraph(
        f"{int(study['links']):,} links and {int(study['pairs']):,} OD pairs. Objective: "
        f"{settings['objective']}. Method: {settings['model.choice']} with "
        f"{settings['model.solver']}. Tolls, revenue, objectives and benefits are in "
        f"{study['toll_unit']}, and travel time in vehicle-{study['time_unit']}. "
        f"Drawn by tollsweep {study['version']}.",
        "quiet",
    )
    yield from _problems(results)
    yield from _answers(results, scenarios)
    yield from comparison(results, scenarios)
    yield from _assumptions(results)


def calibration_opening(results: Results, findings_html: Iterable[str]) -> Iterator[str]:
    yield heading(1, f"{results.study['name']}: calibration")
    yield from findings_html
    yield from _problems(results)
    yield from _assumptions(results)
