"""Which maps the page shows."""

from __future__ import annotations

from functools import partial
from typing import Iterator

from . import map_views
from .drawings import Map, Part
from .layout import Layout
from .map_views import View
from .markup import paragraph, shorten
from .results import Results, Row, Scheme, alphas_in, number


def _at(rows: list[Row], alpha: float) -> list[Row]:
    return [row for row in rows if number(row, "alpha") == alpha]


def _doubt(row: Row) -> str:
    return "" if row["converged"] == "1" else " This solve did NOT converge."


def baseline_maps(results: Results, layout: Layout | None) -> Iterator[Part]:
    if layout is None:
        yield paragraph(
            "There are no maps, because the network has no coordinates. Give a file of node "
            "positions as network.nodes, run the study with --resume, and draw the report again.",
            "quiet",
        )
    elif results.baselines:
        yield Map(
            "congestion",
            "Congestion with no toll",
            alphas_in(results.baselines),
            lambda alpha, period: map_views.congestion(
                results.flows["", alpha, period], results.study["time_unit"]
            ),
            lambda alpha: "How full each link is." + _doubt(_at(results.baselines, alpha)[0]),
            results.period_names,
            results.peak_period,
        )


def _target_view(
    results: Results, scheme: Scheme, layout: Layout, alpha: float, period: str
) -> View:
    rows = _at(scheme.requirements, alpha)
    met = {row["link_id"]: row["met"] for row in rows if row["period"] == period}
    states = [met.get(link["link_id"]) for link in layout.links]
    return map_views.target_tolls(
        results.flows[scheme.name, alpha, period],
        [link for link, state in enumerate(states) if state],
        [link for link, state in enumerate(states) if state == "0"],
        results.study["toll_unit"],
    )


def _change_view(
    results: Results, scheme: Scheme, layout: Layout, alpha: float, period: str
) -> View:
    tolled = scheme.tolls_of(scheme.leaders[alpha], period)
    links = [index for index, link in enumerate(layout.links) if link["link_id"] in tolled]
    return map_views.flow_change(
        results.flows[scheme.name, alpha, period], links, results.study["toll_unit"]
    )


def scheme_maps(results: Results, scheme: Scheme, layout: Layout) -> Iterator[Map]:
    unit, name, alphas = results.study["toll_unit"], shorten(scheme.name), alphas_in(scheme.optima)
    periods = results.period_names
    charging = [row["period"] for row in scheme.tolls if number(row, "toll") > 0] or periods
    first = results.peak_period if results.peak_period in charging else charging[0]
    if scheme.kind == "each" and alphas:
        yield Map(
            "link benefits",
            f"{name}: each link's benefit",
            alphas,
            lambda alpha, _: map_views.link_benefits(layout, _at(scheme.optima, alpha), unit),
            lambda alpha: "What the best toll on that link alone would gain.",
        )
    if scheme.kind == "target" and alphas:
        yield Map(
            "target tolls",
            f"{name}: target tolls",
            alphas,
            partial(_target_view, results, scheme, layout),
            lambda alpha: "The toll that holds each link to the target, and the links that none "
            f"in the range holds.{_doubt(scheme.leaders[alpha])}",
            periods,
            first,
        )

    def under(alpha: float) -> str:
        which = (
            f" of link {shorten(scheme.leaders[alpha]['links'])}" if scheme.kind == "each" else ""
        )
        return f"under the toll{which}, against no toll.{_doubt(scheme.leaders[alpha])}"

    charged = {row["alpha"] for row in scheme.tolls if number(row, "toll") > 0}
    tolled = [alpha for alpha in alphas if scheme.leaders[alpha]["alpha"] in charged]
    if not tolled:
        return
    yield Map(
        "flow changes",
        f"{name}: tolls and flow changes",
        tolled,
        partial(_change_view, results, scheme, layout),
        lambda alpha: f"Where the traffic goes {under(alpha)}",
        periods,
        first,
    )
    placed = alphas_in([row for row in scheme.zones if row["zone"] in layout.zones])
    if with_zones := [alpha for alpha in tolled if alpha in placed]:
        yield Map(
            "zones",
            f"{name}: gains and losses by zone",
            with_zones,
            lambda alpha, _: map_views.zone_changes(layout, _at(scheme.zones, alpha), unit),
            lambda alpha: "The change in surplus of the trips that start in each zone, tolls "
            f"included and before any revenue is given back, {under(alpha)}",
        )
