"""Picks one of the report's figures."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import Iterable, Iterator

from matplotlib.figure import Figure

from . import design_figures, map_figures
from .atlas import first_alpha
from .drawings import Drawing, Map, Part, house_style
from .markup import shorten
from .page import Report
from .results import Row, Scheme, alphas_in, number
from .scheme_sections import link_set_curves

# These are not drawn for an alpha of the caller's choosing.
OF_ALL_ALPHAS = ("regret", "fit", "counts")
OF_LEADING_ALPHA = ("band", "grid", "spread", "influence")


class NoSuchFigure(LookupError):
    pass


def _some(names: Iterable[object]) -> str:
    return shorten(", ".join(map(str, names)), 300) or "none"


def _scheme(report: Report, name: str) -> Scheme:
    names = [scheme.name for scheme in report.results.schemes]
    if name not in names:
        raise NoSuchFigure(f"there is no scheme called {name!r}; the store has: {_some(names)}")
    return report.results.schemes[names.index(name)]


def _stored_alpha(report: Report, wanted: float) -> float:
    alphas = alphas_in(report.results.baselines)
    for alpha in alphas:
        if math.isclose(alpha, wanted):
            return alpha
    raise NoSuchFigure(f"there is no alpha {wanted:g}; the store has: {_some(alphas)}")


def _narrowed(scheme: Scheme, alpha: float) -> Scheme:
    def own(rows: list[Row]) -> list[Row]:
        return [row for row in rows if number(row, "alpha") == alpha]

    curves = {links: {alpha: each[alpha]} for links, each in scheme.curves.items() if alpha in each}
    tables = ("optima", "tolls", "periods", "area_front")
    return replace(scheme, curves=curves, **{name: own(getattr(scheme, name)) for name in tables})


def _parts(report: Report, scheme: Scheme, link: str | None) -> Iterator[Part]:
    if link is not None:
        if link not in scheme.curves:
            raise NoSuchFigure(f"link {link!r} has no curve; these have: {_some(scheme.curves)}")
        yield from link_set_curves(report.results, scheme, link)
        return
    yield from report.parts_of(scheme)
    if scheme.leaders:  # The page has these few numbers in a table.
        leaders = [scheme.leaders[alpha] for alpha in alphas_in(scheme.optima)]
        title = f"{shorten(scheme.name)}: the best design"
        yield Drawing("optima", title, "", partial(design_figures.by_alpha, leaders))


def _drawings(
    report: Report,
    name: str | None,
    alpha: float | None = None,
    link: str | None = None,
    period: str | None = None,
) -> Iterator[Drawing]:
    schemes = report.results.schemes if name is None else [_scheme(report, name)]
    if alpha is not None:
        schemes = [_narrowed(scheme, alpha) for scheme in schemes]
    parts = [part for scheme in schemes for part in _parts(report, scheme, link)]
    if name is None and link is None:
        parts += report.parts_of(None)
    for part in parts:
        if isinstance(part, Map) and report.layout and (alpha is None or alpha in part.alphas):
            shown = first_alpha(part.alphas, report.leading_alpha) if alpha is None else alpha
            if period is None or period in part.periods:
                yield map_figures.still(report.layout, part, shown, period or part.first_period)
        elif isinstance(part, Drawing) and period is None:
            if alpha is None or _suits(report, part.kind, alpha):
                yield part


def _suits(report: Report, kind: str, alpha: float) -> bool:
    if kind in OF_LEADING_ALPHA:
        return alpha == report.leading_alpha
    return kind not in OF_ALL_ALPHAS


def kinds_of(report: Report, scheme: str | None) -> list[str]:
    return list(dict.fromkeys(drawing.kind for drawing in _drawings(report, scheme)))


def figure_of(
    report: Report,
    scheme: str | None,
    kind: str | None,
    alpha: float | None,
    link: str | None,
    period: str | None,
) -> Figure:
    periods = [row["period"] for row in report.results.day]
    if period is not None and period not in periods:
        raise NoSuchFigure(f"there is no period {period!r}; the store has: {_some(periods)}")
    alpha = None if alpha is None else _stored_alpha(report, alpha)
    drawings = list(_drawings(report, scheme, alpha, link, period))
    for drawing in drawings:
        if kind in (None, drawing.kind):
            with house_style():
                return drawing.figure(report.toll_unit)
    raise NoSuchFigure(
        f"{'the study' if scheme is None else repr(scheme)} has no figure"
        f"{'' if kind is None else f' {kind!r}'}{'' if alpha is None else f' at alpha {alpha:g}'}; "
        f"it has: {_some(dict.fromkeys(drawing.kind for drawing in drawings))}"
    )
