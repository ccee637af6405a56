"""Which maps the page shows."""

from __future__ import annotations

from typing import Iterator

import map_views
from atlas import Atlas
from markup import paragraph, shorten
from results import Results, Row, Scheme, alphas_in, number, spread

LARGE_NETWORK = 10_000  # Links.


def _shown_alphas(results: Results, rows: list[Row]) -> list[float]:
    """A few, or one where the counts have chosen it or the maps are heavy."""
    alphas = alphas_in(rows)
    if results.fitted_alpha in alphas:
        return [results.fitted_alpha]
    if int(results.study["links"]) > LARGE_NETWORK:
        return alphas[len(alphas) // 2 :][:1]
    return spread(alphas, 3)


def baseline_maps(results: Results, atlas: Atlas | None) -> Iterator[str]:
    if atlas is None:
        yield paragraph(
            "There are no maps, because the network has no coordinates. Give a file of node "
            "positions as network.nodes, run the study with --resume, and draw the report again.",
            "quiet",
        )
        return
    for alpha in _shown_alphas(results, results.baselines):
        yield atlas.add(
            map_views.congestion(results.flows["", alpha], results.study["time_unit"]),
            f"Congestion with no toll at alpha {alpha:g}",
            "Drag to pan, scroll to zoom, and point at a link for its values. Each direction is "
            "drawn on its own right-hand side.",
        )


def _target_map(results: Results, scheme: Scheme, alpha: float, atlas: Atlas) -> str:
    met = {
        row["link_id"]: row["met"] for row in scheme.requirements if number(row, "alpha") == alpha
    }
    states = [met.get(link["link_id"]) for link in atlas.layout.links]
    return atlas.add(
        map_views.target_tolls(
            results.flows[scheme.name, alpha],
            [link for link, state in enumerate(states) if state],
            [link for link, state in enumerate(states) if state == "0"],
            results.study["toll_unit"],
        ),
        f"{shorten(scheme.name)}: target tolls at alpha {alpha:g}",
        "The toll that holds each link to the target, and the links that none in the range holds.",
    )


def scheme_maps(results: Results, scheme: Scheme, atlas: Atlas | None) -> Iterator[str]:
    if atlas is None:
        return
    layout, unit, name = atlas.layout, results.study["toll_unit"], shorten(scheme.name)
    for alpha in _shown_alphas(results, scheme.optima):
        optima = [row for row in scheme.optima if number(row, "alpha") == alpha]
        best = scheme.leaders[alpha]
        if scheme.kind == "each":
            yield atlas.add(
                map_views.link_benefits(layout, optima, unit),
                f"{name}: each link's benefit at alpha {alpha:g}",
                "What the best toll on that link alone would gain.",
            )
        if scheme.kind == "target":
            yield _target_map(results, scheme, alpha, atlas)
        tolled = set(scheme.tolls_of(best))
        if not tolled:
            continue
        links = [index for index, link in enumerate(layout.links) if link["link_id"] in tolled]
        which = f" of link {shorten(best['links'])}" if scheme.kind == "each" else ""
        doubt = "" if best["converged"] == "1" else " This solve did NOT converge."
        yield atlas.add(
            map_views.flow_change(results.flows[scheme.name, alpha], links, unit),
            f"{name}: tolls and flow changes at alpha {alpha:g}",
            f"Where the traffic goes under the toll{which}, against no toll.{doubt}",
        )
        zones = [row for row in scheme.zones if number(row, "alpha") == alpha]
        if any(row["zone"] in layout.zones for row in zones):
            yield atlas.add(
                map_views.zone_changes(layout, zones, unit),
                f"{name}: gains and losses by zone at alpha {alpha:g}",
                "The change in surplus of the trips that start in each zone, tolls included, "
                f"before any revenue is given back.{doubt}",
            )
