"""Puts maps in the page. They share one copy of the network, which map.js draws."""

from __future__ import annotations

import json
import math
from html import escape
from pathlib import Path
from typing import Sequence

import numpy as np

from . import map_figures
from .drawings import Map
from .gallery import Gallery
from .layout import Layout
from .results import Numbers, spread

GRID = 1_000_000  # Steps along the longer side.
# Each alpha that a map offers adds its values to the page, and two files beside it.
MOST_ALPHAS = 6
MOST_ALPHAS_IF_LARGE = 3
LARGE_NETWORK = 10_000  # Links.
# Periods add only values. A map has at most so many, which is a few megabytes.
MOST_LINK_VIEWS = 200_000


def _json(name: str, value: object) -> str:
    text = json.dumps(value, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    return f'<script type="application/json" class="{name}">{text}</script>'


def _whole(points: Numbers) -> list[int]:
    return list(map(int, np.rint(points * GRID).ravel()))


def _short(value: float) -> float | None:
    if not math.isfinite(value):
        return None
    rounded = float(f"{value:.4g}") if abs(value) < 1000 else round(value)
    return int(rounded) if rounded == int(rounded) else rounded


def first_alpha(alphas: list[float], leading: float) -> float:
    return leading if leading in alphas else alphas[len(alphas) // 2]


def _offered(alphas: list[float], first: float, link_count: int) -> list[float]:
    offered = spread(alphas, MOST_ALPHAS if link_count <= LARGE_NETWORK else MOST_ALPHAS_IF_LARGE)
    offered[offered.index(min(offered, key=lambda alpha: abs(alpha - first)))] = first
    return offered


def _offered_periods(subject: Map, links_by_alpha: int) -> list[str]:
    offered = spread(subject.periods, max(2, MOST_LINK_VIEWS // links_by_alpha))
    return [name for name in subject.periods if name in offered or name == subject.first_period]


def _choice(label: str, names: Sequence[str], first: str) -> str:
    if len(names) == 1:
        return escape(first)
    options = "".join(
        f"<option{' selected' if name == first else ''}>{escape(name)}</option>" for name in names
    )
    return f'<select aria-label="{label}">{options}</select>'


class Atlas:
    def __init__(self, layout: Layout, gallery: Gallery, leading_alpha: float) -> None:
        self._layout = layout
        self._gallery = gallery
        self._leading_alpha = leading_alpha

    def _sheet(self, subject: Map, alpha: float, period: str, shown: bool) -> str:
        """What a map has for one alpha and period: its legend, its data and its caption."""
        view, layout = subject.view_at(alpha, period), self._layout
        still = map_figures.still(layout, subject, alpha, period)
        caption = escape(still.caption)
        if period == subject.first_period:
            caption = Gallery.caption(self._gallery.save(still), still.caption)
        data = {
            "styles": view.styles,
            "styleOf": view.style_of.tolist(),
            "values": {
                key: list(map(_short, values.tolist())) for key, values in view.values.items()
            },
            "zones": [[zone, *_whole(layout.zones[zone])] for zone in view.zones],
            "tolled": view.tolled,
            "window": _whole(view.window(layout)),
        }
        keys = "".join(
            f'<span><i style="background:{style.colour}"></i>{escape(style.label)}</span>'
            for style in view.styles_in_use()
        ) + ("<span>◆ tolled</span>" if view.tolled else "")
        return (
            f'<div class="sheet"{"" if shown else " hidden"}>'
            f'<div class="legend"><b>{escape(view.legend)}</b>{keys}</div>{_json("view", data)}'
            f"{caption}</div>"
        )

    def add(self, subject: Map) -> str:
        first = first_alpha(subject.alphas, self._leading_alpha)
        alphas = _offered(subject.alphas, first, len(self._layout.links))
        periods = _offered_periods(subject, len(alphas) * len(self._layout.links))
        choice = _choice("alpha", [f"{alpha:g}" for alpha in alphas], f"{first:g}")
        if subject.first_period:
            choice += f" in {_choice('period', periods, subject.first_period)}"
        sheets = "".join(
            self._sheet(subject, alpha, period, (alpha, period) == (first, subject.first_period))
            for alpha in alphas
            for period in periods
        )
        return (
            f'<figure class="map"><h4>{escape(subject.title)} at alpha {choice}</h4>'
            f'<div class="frame"><canvas role="img" aria-label="{escape(subject.title)}"></canvas>'
            '<div class="tip" hidden></div>'
            '<div class="buttons"><button class="in" aria-label="Zoom in">+</button>'
            '<button class="out" aria-label="Zoom out">−</button>'
            '<button class="all">All</button></div></div>'
            f"<figcaption>{sheets}Drag to pan, scroll to zoom, and point for the values. Each "
            "direction is drawn on its own right-hand side.</figcaption></figure>"
        )

    def scripts(self) -> str:
        """These go after the last map."""
        layout = self._layout
        network = {
            "size": _whole(layout.size),
            "boldness": map_figures.boldness(layout),
            "mostLabels": map_figures.MOST_LABELS,
            "names": [
                [link["link_id"], link["from_node"], link["to_node"]] for link in layout.links
            ],
            "lines": [_whole(line) for line in layout.lines],
        }
        code = (Path(__file__).parent / "map.js").read_text(encoding="utf-8")
        return f"{_json('network', network)}\n<script>\n{code}</script>"
