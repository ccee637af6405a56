"""The exported tables of one study's base, grouped by scheme."""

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
    answer: str = ""
    when: str = ""  # Its periods, in words.
    curves: dict[str, dict[float, Curve]] = field(default_factory=dict)  # By links, then alpha.
    optima: list[Row] = field(default_factory=list)
    tolls: list[Row] = field(default_factory=list)
    regret: list[Row] = field(default_factory=list)
    robust: list[Row] = field(default_factory=list)
    leaders: dict[float, Row] = field(default_factory=dict)  # The best optima.
    classes: list[Row] = field(default_factory=list)  # These four are of each alpha's leader.
    periods: list[Row] = field(default_factory=list)
    zones: list[Row] = field(default_factory=list)
    requirements: list[Row] = field(default_factory=list)
    area_front: list[Row] = field(default_factory=list)  # These two are where an area is sought.
    area_links: list[Row] = field(default_factory=list)

    def tolls_of(self, optimum: Row, period: str) -> dict[str, float]:
        """Those above zero, by link."""
        return {
            row["link_id"]: number(row, "toll")
            for row in self.tolls
            if (row["alpha"], row["links"]) == (optimum["alpha"], optimum["links"])
            and row["period"] == period
            and number(row, "toll") > 0
        }


@dataclass
class Results:
    study: Row
    settings: dict[str, str]
    baselines: list[Row]
    schemes: list[Scheme]
    failures: list[Row]
    unconverged: list[Row]  # Of base, each with the kind of point under "point".
    assumptions: list[str]
    counted_flows: dict[float, list[tuple[float, float]]]  # By alpha: each count, and its flow.
    # Of the leaders, by scheme, alpha and period. The scheme is "" for no toll.
    flows: dict[tuple[str, float, str], Curve]
    day: list[Row]  # The periods, with their hours.
    periods: list[Row] = field(default_factory=list)  # With no toll.

    @property
    def period_names(self) -> list[str]:
        """A study with no periods has one with no name."""
        return [row["period"] for row in self.day] or [""]

    @property
    def peak_period(self) -> str:
        return next((row["period"] for row in self.day if row["is_peak"] == "1"), "")

    @property
    def fitted_alpha(self) -> float:
        """NaN where no counts choose one."""
        return number(self.study, "fitted_alpha")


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


def rows_of(folder: Path, table: str) -> Iterator[Row]:
    if not (folder / f"{table}.csv").exists():  # Those for maps or scenarios, where there are none.
        return
    csv.field_size_limit(1 << 30)
    with open(folder / f"{table}.csv", newline="", encoding="utf-8", errors="replace") as file:
        yield from csv.DictReader(file)


def _add_curves(rows: Iterator[Row], schemes: dict[str, Scheme]) -> None:
    columns: dict[tuple[str, str, str], dict[str, array[float]]] = defaultdict(
        lambda: defaultdict(lambda: array("d"))
    )
    for row in rows:
        curve = columns[row.pop("scheme"), row.pop("links"), row.pop("alpha")]
        del row["scenario"]
        for name in row:
            curve[name].append(number(row, name))
    for (scheme, links, alpha), curve in columns.items():
        order = np.argsort(np.asarray(curve["toll"]))
        schemes[scheme].curves.setdefault(links, {})[float(alpha)] = {
            name: np.asarray(values)[order] for name, values in curve.items()
        }


def _read_flows(folder: Path) -> dict[tuple[str, float, str], Curve]:
    columns: dict[tuple[str, float, str], dict[str, array[float]]] = defaultdict(
        lambda: defaultdict(lambda: array("d"))
    )
    for row in rows_of(folder, "flows"):
        own = columns[row["scheme"], number(row, "alpha"), row["period"]]
        for name in ("flow", "time", "volume_capacity", "link_toll", "flow_change"):
            own[name].append(number(row, name))
    return {key: {n: np.asarray(v) for n, v in own.items()} for key, own in columns.items()}


def read_results(folder: Path) -> Results:
    schemes = {
        row["scheme"]: Scheme(row["scheme"], row["toll"], int(row["link_count"]))
        for row in rows_of(folder, "schemes")
    }
    results = Results(
        next(rows_of(folder, "study")),
        {row["setting"]: row["value"] for row in rows_of(folder, "settings")},
        [],
        list(schemes.values()),
        list(rows_of(folder, "failures")),
        [],
        [row["assumption"] for row in rows_of(folder, "assumptions")],
        {},
        _read_flows(folder),
        list(rows_of(folder, "day")),
    )

    def inspected(table: str, point: str) -> Iterator[Row]:
        for row in rows_of(folder, table):
            if row.get("converged") == "0":
                results.unconverged.append({**row, "point": point})
            yield row

    results.baselines = list(inspected("baselines", "baseline"))
    for table, point in (
        ("optima", "optimum"),
        ("tolls", ""),
        ("regret", "regret"),
        ("robust", "robust toll"),
        ("classes", ""),
        ("periods", ""),
        ("zones", ""),
        ("requirements", ""),
        ("area_front", ""),
        ("area_links", ""),
    ):
        for row in inspected(table, point):
            if row["scheme"]:
                getattr(schemes[row["scheme"]], table).append(row)
            elif table == "periods":
                results.periods.append(row)
    for row in rows_of(folder, "leaders"):
        scheme, alpha = schemes[row["scheme"]], number(row, "alpha")
        optima = [own for own in scheme.optima if number(own, "alpha") == alpha]
        scheme.leaders[alpha] = optima[int(row["place"])]
    for row in rows_of(folder, "counted_flows"):
        counted = results.counted_flows.setdefault(number(row, "alpha"), [])
        counted.append((number(row, "count"), number(row, "flow")))
    for row in rows_of(folder, "answers"):
        schemes[row["scheme"]].answer = row["answer"]
        schemes[row["scheme"]].when = row["when"]
        if row["seeks_area"] == "1":
            schemes[row["scheme"]].kind = "area"
    _add_curves(inspected("profiles", "profile"), schemes)
    return results
