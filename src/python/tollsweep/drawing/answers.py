"""A scheme's result in a sentence or two."""

from __future__ import annotations

import math

from .markup import figure_text, figure_with_error, shorten
from .results import Results, Row, Scheme, alphas_in, is_uncertain, number


def _tolls(scheme: Scheme, best: Row) -> str:
    tolls = scheme.tolls_of(best)
    if not tolls:
        return ""
    low, high = figure_text(min(tolls.values())), figure_text(max(tolls.values()))
    level = f"a toll of {low}" if low == high else f"tolling from {low} to {high}"
    where = f"link {shorten(min(tolls))}" if len(tolls) == 1 else f"{len(tolls):,} links"
    unit = {"length": " per unit of length", "trip": " once a trip"}.get(scheme.per, "")
    cap = f", capped at {figure_text(float(scheme.cap))} a trip," if scheme.cap else ""
    return f"{level}{unit}{cap} on {where}"


def _winners(scheme: Scheme, best: Row) -> str:
    changes = [
        (row["class"], number(row, "surplus_change"))
        for row in scheme.classes
        if row["alpha"] == best["alpha"]
    ]
    parts = [
        f"{shorten(name) if len(changes) > 1 else 'travellers'} "
        f"{'gain' if change >= 0 else 'lose'} {figure_text(abs(change))}"
        for name, change in changes
        if not math.isnan(change)
    ]
    return f" Before any revenue is given back, {', '.join(parts)}." if parts else ""


def _revenue(best: Row) -> str:
    change = number(best, "revenue_change")
    if change == number(best, "revenue"):
        return f"raises {figure_text(change)}"
    more = "more" if change >= 0 else "less"
    return f"raises {figure_text(abs(change))} {more} than the existing tolls do alone"


def _from_curves(scheme: Scheme, alpha: float) -> tuple[Row, str]:
    """The highest point of any curve, as a row, and its toll in words."""
    curves = {links: own[alpha] for links, own in scheme.curves.items() if alpha in own}
    *_, links, at = max(
        (curve["converged"][at], curve["benefit"][at], links, at)
        for links, curve in curves.items()
        for at in [int(curve["benefit"].argmax())]
    )
    curve = curves[links]
    best = {"links": links, **{name: repr(float(values[at])) for name, values in curve.items()}}
    if at == len(curve["toll"]) - 1 and curve["gradient"][at] > 0:
        best["caveats"] = "It is the highest toll tried, and the benefit still rises there."
    where = f" on link {shorten(best['links'])}" if scheme.kind == "each" else ""
    toll = f"a toll of {figure_text(number(best, 'toll'))}{where}, the best of those tried,"
    return best, toll if number(best, "toll") > 0 else ""


def answer(results: Results, scheme: Scheme) -> str:
    """At the alpha that fits the counts, or else the middle one. Empty where nothing is solved."""
    alphas = alphas_in(scheme.optima) or sorted({a for c in scheme.curves.values() for a in c})
    if not alphas:
        return ""
    fitted = results.fitted_alpha in alphas
    alpha = results.fitted_alpha if fitted else alphas[len(alphas) // 2]
    if scheme.optima:
        best = scheme.leaders[alpha]
        tolls, winners = _tolls(scheme, best), _winners(scheme, best)
    else:
        (best, tolls), winners = _from_curves(scheme, alpha), ""
    opening = f"At alpha {alpha:g}{', which fits the counts best' if fitted else ''},"
    doubt = "" if number(best, "converged") == 1 else " This solve did NOT converge."
    caveats = f" {best['caveats']}" if best.get("caveats") else ""
    if not tolls:
        free = scheme.kind != "fixed" and not scheme.requirements
        nothing = "no toll does better than none" if free else "nothing is charged"
        return f"{opening} {nothing}.{caveats if scheme.requirements else ''}{doubt}"
    benefit = figure_with_error(number(best, "benefit"), number(best, "benefit_error"))
    return (
        f"{opening} {tolls} gives a benefit of {benefit}"
        f"{', which cannot be told from zero,' if is_uncertain(best) else ''} and "
        f"{_revenue(best)}, all in {results.study['toll_unit']}."
        f"{caveats}{winners}{doubt}"
    )
