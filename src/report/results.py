"""The exported tables of one study, grouped by scheme."""

from __future__ import annotations

import csv
import math
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import Path
from typing import Dict, Iterator, Sequence, TypeVar

import numpy as np
import numpy.typing as npt

Row = Dict[str, str]
Numbers = npt.NDArray[np.float64]
Curve = Dict[str, Numbers]  # By column, in order of toll.
Item = TypeVar("Item")
ERRORS_TO_TELL = 2  # Standard errors: the reach of bands and bars, and of "cannot be told".


@dataclass
class Scheme:
    name: str
    kind: str
    link_count: int
    curves: dict[str, dict[float, Curve]] = field(default_factory=dict)  # By links, then alpha.
    optima: list[Row] = field(default_factory=list)
    tolls: list[Row] = field(default_factory=list)
    regret: list[Row] = field(default_factory=list)
    robust: list[Row] = field(default_factory=list)


@dataclass
class Results:
    study: Row
    settings: dict[str, str]
    baselines: list[Row]
    schemes: list[Scheme]
    failures: list[Row]
    unconverged: list[Row]  # Each with the kind of point under "point".
    worst_missed_share: float


def number(row: Row, column: str) -> float:
    return float(row.get(column) or math.nan)


def is_uncertain(row: Row) -> bool:
    """Whether its benefit cannot be told from zero."""
    return abs(number(row, "benefit")) < ERRORS_TO_TELL * number(row, "benefit_error")


def grouped(rows: Sequence[Row], column: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        groups[row[column]].append(row)
    return dict(groups)


def alphas_in(rows: Sequence[Row]) -> list[float]:
    return sorted({number(row, "alpha") for row in rows})


def spread(items: Sequence[Item], most: int) -> list[Item]:
    """At most `most` of the items, evenly spaced from the first to the last."""
    if len(items) <= most:
        return list(items)
    return [items[i * (len(items) - 1) // (most - 1)] for i in range(most)]


def _rows(folder: Path, table: str) -> Iterator[Row]:
    csv.field_size_limit(1 << 30)
    with open(folder / f"{table}.csv", newline="", encoding="utf-8", errors="replace") as file:
        yield from csv.DictReader(file)


def _add_curves(rows: Iterator[Row], schemes: dict[str, Scheme]) -> None:
    columns: dict[tuple[str, str, str], dict[str, array[float]]] = defaultdict(
        lambda: defaultdict(lambda: array("d"))
    )
    for row in rows:
        curve = columns[row.pop("scheme"), row.pop("links"), row.pop("alpha")]
        for name in row:
            curve[name].append(number(row, name))
    for (scheme, links, alpha), curve in columns.items():
        order = np.argsort(np.asarray(curve["toll"]))
        schemes[scheme].curves.setdefault(links, {})[float(alpha)] = {
            name: np.asarray(values)[order] for name, values in curve.items()
        }


def read_results(folder: Path) -> Results:
    schemes = {
        row["scheme"]: Scheme(row["scheme"], row["toll"], int(row["link_count"]))
        for row in _rows(folder, "schemes")
    }
    results = Results(
        next(_rows(folder, "study")),
        {row["setting"]: row["value"] for row in _rows(folder, "settings")},
        [],
        list(schemes.values()),
        list(_rows(folder, "failures")),
        [],
        0.0,
    )

    def inspected(table: str, point: str) -> Iterator[Row]:
        for row in _rows(folder, table):
            if row.get("converged") == "0":
                results.unconverged.append({**row, "point": point})
            results.worst_missed_share = max(
                results.worst_missed_share, float(row.get("missed_share") or 0)
            )
            yield row

    results.baselines = list(inspected("baselines", "baseline"))
    for table, point in (
        ("optima", "optimum"),
        ("tolls", ""),
        ("regret", "regret"),
        ("robust", "robust toll"),
    ):
        for row in inspected(table, point):
            getattr(schemes[row["scheme"]], table).append(row)
    _add_curves(inspected("profiles", "profile"), schemes)
    return results
