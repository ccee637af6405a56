"""The compiled module, from ../bindings. Arrays are bytes of float64, and codes of int32."""

from typing import Any, Sequence

import numpy as np
import numpy.typing as npt

version: str
tables: list[str]

class Proposal: ...

class Appraiser:
    def __init__(
        self, path: bytes, threads: int, warnings: list[str], assumptions: list[str]
    ) -> None: ...
    def facts(self) -> dict[str, Any]: ...
    def scheme(self, name: str) -> tuple[list[str], list[float]]: ...
    def propose(
        self,
        alpha: float,
        links: Sequence[str],
        periods: Sequence[str],
        tolls: Sequence[float],
        scheme: str | None,
        scenario: str,
    ) -> Proposal: ...
    def evaluate(self, proposal: Proposal) -> dict[str, Any]: ...
    def skims(self, proposal: Proposal, period: str | None) -> dict[str, Any]: ...

class Store:
    def __init__(self, path: bytes) -> None: ...
    def state(self) -> dict[str, Any]: ...
    def table(
        self,
        name: str,
        schemes: Sequence[str],
        alphas: Sequence[float],
        scenarios: Sequence[str],
        periods: Sequence[str],
        with_arcs: bool,
    ) -> tuple[list[tuple[str, bytearray, list[str], bytearray]], list[list[int]], bytearray]: ...
    def course(self, arc: int) -> list[tuple[float, float]]: ...
    def skims(
        self,
        scheme: str | None,
        alpha: float | None,
        scenario: str,
        links: str | None,
        toll: float | None,
        period: str | None,
        threads: int,
    ) -> dict[str, Any]: ...
    def write_report_tables(self, folder: bytes) -> None: ...

def own_threads(asked: int) -> int: ...
def is_total(label: str) -> bool: ...
def write_trips(path: bytes, zones: Sequence[str], cells: npt.NDArray[np.float64]) -> None: ...
def write_skims(
    path: bytes,
    zones: Sequence[str],
    classes: Sequence[str],
    values: npt.NDArray[np.float64],
    converged: bool,
    description: str,
    overwrite: bool,
) -> None: ...
