"""The tables of a study's scenarios, at the leading alpha and each scheme's leading links."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .results import Numbers, Row, grouped, number, rows_of

INPUTS = "demand_scale capacity_scale value_of_time_scale elasticity seed retiming".split()


@dataclass
class SetResults:
    """One scheme over one set."""

    name: str
    kind: str
    links: str
    words: str
    scenarios: dict[str, Row]  # Their inputs, by name.
    outcomes: list[Row] = field(default_factory=list)
    risk: list[Row] = field(default_factory=list)
    influence: list[Row] = field(default_factory=list)
    bands: list[Row] = field(default_factory=list)
    designs: list[Row] = field(default_factory=list)

    @property
    def ends(self) -> tuple[str, str]:
        """The columns that give a spread."""
        return ("p10", "p90") if self.kind == "sampled" else ("least", "most")

    def varying_inputs(self) -> list[str]:
        rows = self.scenarios.values()
        return [name for name in INPUTS if len({row.get(name) for row in rows}) > 1]

    def of_design(self, design: str) -> list[Row]:
        return [row for row in self.outcomes if row["design"] == design]

    def measure(self, design: str, name: str) -> Row:
        """Its row of `risk`, or an empty one."""
        return next((r for r in self.risk if (r["design"], r["measure"]) == (design, name)), {})


@dataclass
class Scenarios:
    baselines: list[Row]  # Each with its inputs.
    by_scheme: dict[str, list[SetResults]]


def values_of(rows: list[Row], column: str) -> Numbers:
    return np.array([number(row, column) for row in rows])


def read_scenarios(folder: Path) -> Scenarios:
    inputs = {row["scenario"]: row for row in rows_of(folder, "scenarios")}
    members = {
        name: {row["scenario"]: row for row in rows}
        for name, rows in grouped(list(inputs.values()), "set").items()
    }
    sets = {
        (row["scheme"], row["set"]): SetResults(
            row["set"], row["kind"], row["links"], row["words"], members[row["set"]]
        )
        for row in rows_of(folder, "sets")
    }
    for table in ("outcomes", "risk", "influence", "bands", "designs"):
        for row in rows_of(folder, table):
            key = row["scheme"], row.get("set") or inputs[row["scenario"]]["set"]
            if key in sets:
                getattr(sets[key], table).append(row)
    by_scheme: dict[str, list[SetResults]] = {}
    for (scheme, _), results in sets.items():
        by_scheme.setdefault(scheme, []).append(results)
    baselines = rows_of(folder, "scenario_baselines")
    return Scenarios([{**inputs[row["scenario"]], **row} for row in baselines], by_scheme)
