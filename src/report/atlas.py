"""Puts maps in the page. They share one copy of the network, which map.js draws."""

from __future__ import annotations

import json
import math
from html import escape
from pathlib import Path

import numpy as np

import map_figures
from gallery import Gallery
from layout import Layout
from map_views import View
from results import Numbers

GRID = 1_000_000  # Steps along the longer side.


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


class Atlas:
    def __init__(self, layout: Layout, gallery: Gallery) -> None:
        self.layout = layout
        self._gallery = gallery

    def add(self, view: View, title: str, caption: str) -> str:
        name = self._gallery.save(map_figures.draw(self.layout, view), title)
        data = {
            "styles": view.styles,
            "styleOf": view.style_of.tolist(),
            "values": {
                key: list(map(_short, values.tolist())) for key, values in view.values.items()
            },
            "zones": [[zone, *_whole(self.layout.zones[zone])] for zone in view.zones],
            "tolled": view.tolled,
            "window": _whole(view.window(self.layout)),
        }
        keys = "".join(
            f'<span><i style="background:{style.colour}"></i>{escape(style.label)}</span>'
            for style in view.styles_in_use()
        ) + ("<span>◆ tolled</span>" if view.tolled else "")
        return (
            f'<figure class="map"><h4>{escape(title)}</h4><div class="frame">'
            f'<canvas role="img" aria-label="{escape(title)}"></canvas>'
            '<div class="tip" hidden></div>'
            '<div class="buttons"><button class="in" aria-label="Zoom in">+</button>'
            '<button class="out" aria-label="Zoom out">−</button>'
            '<button class="all">All</button></div></div>'
            f'<div class="legend"><b>{escape(view.legend)}</b>{keys}</div>{_json("view", data)}'
            f"{Gallery.caption(name, caption)}</figure>"
        )

    def scripts(self) -> str:
        """These go after the last map."""
        layout = self.layout
        network = {
            "size": _whole(layout.size),
            "boldness": map_figures.boldness(layout),
            "names": [
                [link["link_id"], link["from_node"], link["to_node"]] for link in layout.links
            ],
            "lines": [_whole(line) for line in layout.lines],
        }
        code = (Path(__file__).parent / "map.js").read_text(encoding="utf-8")
        return f"{_json('network', network)}\n<script>\n{code}</script>"
