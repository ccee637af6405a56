"""Where a network's links and zones lie on the page."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .results import Numbers, Row, number, rows_of


@dataclass
class Layout:
    """Positions run from 0 to 1 along the longer side, with y upwards."""

    links: list[Row]
    lines: list[Numbers]  # Per link; empty where it has no position.
    zones: dict[str, Numbers]
    size: Numbers


def read_layout(folder: Path) -> Layout | None:
    """None where the network has no coordinates."""
    if not (folder / "links.geojson").exists():
        return None
    features = json.loads((folder / "links.geojson").read_text(encoding="utf-8"))["features"]
    lines = [
        np.array((feature["geometry"] or {}).get("coordinates", []), float).reshape(-1, 2)
        for feature in features
    ]
    points = np.concatenate(lines)
    if len(points) == 0:
        return None
    low, high = points.min(axis=0), points.max(axis=0)
    in_degrees = bool((np.abs(points) <= (180, 90)).all() and (high - low < 10).all())
    stretch = np.array([math.cos(math.radians(low[1] + high[1]) / 2) if in_degrees else 1, 1])
    scale = stretch / (float(((high - low) * stretch).max()) or 1)
    nodes: dict[str, list[tuple[float, float]]] = {}
    for row in rows_of(folder, "nodes"):
        if row["zone"] and row["x"]:
            nodes.setdefault(row["zone"], []).append((number(row, "x"), number(row, "y")))
    return Layout(
        list(rows_of(folder, "links")),
        [(line - low) * scale for line in lines],
        {zone: (np.mean(places, axis=0) - low) * scale for zone, places in nodes.items()},
        (high - low) * scale,
    )
