"""What each map shows: a style for every link or zone, and the values to point at.

Blue against orange, and light against dark, suit colour-blind readers. Width says the same again.
"""

from __future__ import annotations

import math
import sys
from dataclasses import dataclass, field
from typing import NamedTuple, Sequence

import numpy as np
import numpy.typing as npt

from .layout import Layout
from .results import ERRORS_TO_TELL, Curve, Numbers, Row, grouped, number

Indices = npt.NDArray[np.intp]
QUIET = "#c8ccd2"
UNTOLD = "#8a8f98"
BLUES = ("#92c5de", "#4393c3", "#114f8f")
ORANGES = ("#fdb863", "#e08214", "#9c4a05")
WIDTHS = (1.6, 2.6, 3.8)


class Style(NamedTuple):
    colour: str
    width: float
    label: str
    rank: float = 0  # Its place in the legend.


@dataclass
class View:
    styles: list[Style]  # Drawn in this order.
    style_of: Indices  # Per link, or per zone where there are zones.
    values: dict[str, Numbers]  # Likewise.
    legend: str
    zones: list[str] = field(default_factory=list)
    tolled: list[int] = field(default_factory=list)

    def styles_in_use(self) -> list[Style]:
        used = (self.styles[index] for index in np.unique(self.style_of))
        return sorted(used, key=lambda style: style.rank)

    def window(self, layout: Layout) -> Numbers:
        """The corners of what to show first: the surroundings of any tolls, or else everything."""
        whole = np.array([(0, 0), layout.size])
        marked = [*self.tolled, *np.flatnonzero(self.style_of > 2)] if self.tolled else []
        points = np.concatenate([np.empty((0, 2)), *(layout.lines[link] for link in marked)])
        if len(points) == 0:
            return whole
        low, high = points.min(axis=0), points.max(axis=0)
        reach = max(1.1 * float((high - low).max()), 0.04)
        middle = (low + high) / 2
        return whole if reach > 0.35 else np.array([middle - reach, middle + reach])


def _round_down(value: float) -> float:
    unit = 10.0 ** math.floor(math.log10(value))
    return unit * max(step for step in (1, 2, 5) if step * unit <= value * (1 + 1e-9))


def _signed(
    values: Numbers, rises: Sequence[str], falls: Sequence[str]
) -> tuple[list[Style], Indices]:
    """Three steps either side of zero, and a quiet style for the rest."""
    values = np.nan_to_num(values)
    largest = float(np.abs(values).max(initial=0))
    if largest < 1e-9:
        return [Style(QUIET, 0.8, "none")], np.zeros(len(values), np.intp)
    bounds = [_round_down(largest * share) for share in (0.04, 0.2, 0.6)]
    styles = [Style(QUIET, 0.8, f"within ±{bounds[0]:g}")]
    for bound, rise, fall, width in zip(bounds, rises, falls, WIDTHS):
        styles.append(Style(fall, width, f"below −{bound:g}", -bound))
        styles.append(Style(rise, width, f"above +{bound:g}", bound))
    step = np.searchsorted(bounds, np.abs(values), side="right")
    return styles, np.where(step == 0, 0, 2 * step - (values < 0))


def congestion(flows: Curve, time_unit: str) -> View:
    styles = [
        Style(QUIET, 0.8, "under 0.5"),
        Style("#fec44f", 1.3, "0.5 to 0.8"),
        Style("#ec7014", 1.9, "0.8 to 1"),
        Style("#b03a02", 2.5, "1 to 1.3"),
        Style("#4a1486", 3.2, "over 1.3"),
    ]
    ratio = flows["volume_capacity"]
    return View(
        styles,
        np.digitize(np.nan_to_num(ratio), (0.5, 0.8, 1, 1.3)),
        {"flow": flows["flow"], "volume / capacity": ratio, f"time, {time_unit}": flows["time"]},
        "volume / capacity",
    )


def flow_change(flows: Curve, tolled: list[int], toll_unit: str) -> View:
    values = {
        f"toll, {toll_unit}": flows["link_toll"],
        "flow": flows["flow"],
        "change in flow": flows["flow_change"],
        "volume / capacity": flows["volume_capacity"],
    }
    styles, style_of = _signed(flows["flow_change"], ORANGES, BLUES)
    return View(styles, style_of, values, "change in flow, vehicles", tolled=tolled)


def target_tolls(flows: Curve, held: list[int], failing: list[int], toll_unit: str) -> View:
    """`held` are the scheme's links, and `failing` those of them that miss their target."""
    tolls = flows["link_toll"]
    styles, style_of = _signed(tolls, BLUES, BLUES)
    styles[0] = Style(QUIET, 0.8, "no target")
    style_of[[link for link in held if style_of[link] == 0]] = len(styles)
    styles.append(Style(UNTOLD, 1.2, "little or none"))
    style_of[failing] = len(styles)
    styles.append(Style(ORANGES[1], 4.5, "not held", sys.float_info.max))
    values = {
        f"toll, {toll_unit}": tolls,
        "flow": flows["flow"],
        "volume / capacity": flows["volume_capacity"],
    }
    return View(styles, style_of, values, f"toll, {toll_unit}")


def count_misses(counted: Curve) -> View:
    """Its values are NaN where a link has no count."""
    miss = counted["held_out_flow"] - counted["count"]
    styles, style_of = _signed(miss, ORANGES, BLUES)
    style_of[(style_of == 0) & ~np.isnan(miss)] = len(styles)
    styles.append(Style(UNTOLD, 1.6, styles[0].label))
    styles[0] = Style(QUIET, 0.8, "no count", sys.float_info.max)
    values = {name.replace("_", " "): own for name, own in counted.items()}
    return View(styles, style_of, values, "held-out flow less the count")


def link_benefits(layout: Layout, optima: Sequence[Row], toll_unit: str) -> View:
    found = {row["links"]: row for row in optima if row["converged"] == "1"}

    def per_link(column: str) -> Numbers:
        return np.array([number(found.get(link["link_id"], {}), column) for link in layout.links])

    values = {
        f"best toll, {toll_unit}": per_link("toll"),
        f"benefit, {toll_unit}": per_link("benefit"),
        "its standard error": per_link("benefit_error"),
    }
    return View(*_signed(per_link("benefit"), BLUES, ORANGES), values, f"benefit, {toll_unit}")


def zone_changes(layout: Layout, rows: Sequence[Row], toll_unit: str) -> View:
    by_zone = {zone: own for zone, own in grouped(rows, "zone").items() if zone in layout.zones}

    def total(column: str) -> Numbers:
        return np.array([sum(number(row, column) for row in own) for own in by_zone.values()])

    # The classes of a zone share much of their error, so their errors are added.
    error = total("surplus_change_error")
    untold = np.abs(total("surplus_change")) < ERRORS_TO_TELL * error
    per_trip = total("surplus_change") / np.maximum(total("trips"), 1e-9)
    values = {
        "trips": total("trips"),
        "tolled trips": total("tolled_trips"),
        f"tolls paid, {toll_unit}": total("tolls_paid"),
        f"surplus change, {toll_unit}": total("surplus_change"),
        "its standard error": error,
        "per trip": per_trip,
    }
    legend = f"gain per trip, {toll_unit}"
    styles, style_of = _signed(np.where(untold, 0, per_trip), BLUES, ORANGES)
    if untold.any():
        style_of[untold] = len(styles)
        styles.append(Style(UNTOLD, 0.4, "cannot be told from zero"))
    return View(styles, style_of, values, legend, zones=list(by_zone))
