"""A store's results: tables, figures, the report and skims."""

from __future__ import annotations

import os
import tempfile
import threading
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Iterable

import pandas as pd

from . import _core
from .arguments import BASE, HDF5, FilePath, id_text, listed, number, thread_count
from .errors import InputError, warn
from .frames import frame_of, with_geometry
from .skims import Skims, skims_from

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from .drawing.page import Report


def _links_text(links: object) -> str | None:
    return None if links is None else " ".join(map(id_text, listed(links)))


class Results:
    """A store as it stood when it was opened. Get one from `run` or `open`.

    Attributes:
        path: The HDF5 file.
        alphas, schemes, periods: Those of the study.
        tables: The names that `table` takes.
        complete: Whether every task is done, and none failed.
        converged: Whether every solved point converged.
    """

    def __init__(self, path: FilePath) -> None:
        with HDF5:
            self._store = _core.Store(os.fsencode(path))
        self._lock = threading.Lock()
        self._state = state = self._store.state()
        self.path = Path(path)
        self.alphas: list[float] = state["alphas"]
        self.schemes: list[str] = state["schemes"]
        self.periods: list[str] = state["periods"]
        self.tables: list[str] = list(_core.tables)
        self.complete: bool = state["left"] == 0 and state["failed"] == 0
        self.converged: bool = state["unconverged"] == 0

    def __repr__(self) -> str:
        state = self._state
        progress = "complete"
        if not self.complete:
            progress = "PARTIAL: {done} tasks done, {failed} failed, {left} left".format(**state)
        if not self.converged:
            progress += f"; {state['unconverged']} points NOT CONVERGED"
        alphas = f"alphas {self.alphas}" if len(self.alphas) <= 8 else f"{len(self.alphas)} alphas"
        schemes = (
            f"schemes {self.schemes}" if len(self.schemes) <= 8 else f"{len(self.schemes)} schemes"
        )
        return f"<tollsweep.Results {str(self.path)!r}: {alphas}, {schemes}; {progress}>"

    def table(
        self,
        name: str,
        *,
        scheme: str | Iterable[str] | None = None,
        alpha: float | Iterable[float] | None = None,
        scenario: str | Iterable[str] | None = None,
        period: str | Iterable[str] | None = None,
        geometry: bool = False,
    ) -> pd.DataFrame:
        """One of `tables`, with the rows and columns of `tollsweep export`.

        Ids and names are strings, and a number that does not apply is NaN. `scheme`, `alpha`,
        `scenario` and `period` narrow it to one value or several. With `geometry`, a table of links
        is a GeoDataFrame, which needs geopandas.
        """
        wishes = {"scheme": scheme, "alpha": alpha, "scenario": scenario, "period": period}
        chosen = {key: listed(value) for key, value in wishes.items()}
        for key, value in wishes.items():
            if value is not None and not chosen[key]:
                raise InputError(f"{key} is empty; leave it out to take all")
        if geometry and name == "areas":
            raise InputError("for the polygon, use: tollsweep export STORE areas --format geojson")
        with self._lock:
            columns, groups, codes = self._store.table(
                name,
                list(map(id_text, chosen["scheme"])),
                [number(value, "alpha") for value in chosen["alpha"]],
                list(map(id_text, chosen["scenario"])),
                list(map(id_text, chosen["period"])),
                bool(geometry),
            )
        frame = frame_of(columns)
        if not geometry:
            return frame
        return with_geometry(frame, groups, codes, self._store.course, self._state["crs"])

    @cached_property
    def _report(self) -> Report:
        from .drawing.page import Report  # matplotlib takes a second to load.

        with self._lock, tempfile.TemporaryDirectory(prefix="tollsweep-") as folder:
            self._store.write_report_tables(os.fsencode(folder))
            return Report(Path(folder))

    def plot(
        self,
        scheme: str | None = None,
        figure: str | None = None,
        *,
        alpha: float | None = None,
        link: str | None = None,
        period: str | None = None,
    ) -> Figure:
        """One of the report's figures, as a matplotlib Figure.

        Args:
            scheme: By default the first that has such a figure, or else no toll.
            figure: One of `figures(scheme)`. By default the first, which is the curves where a
                scheme has a profile of one toll level.
            alpha: Draw this one alone. By default a map is at the alpha of the report's answers.
            link: With `toll: each`, draw the curves of this link.
            period: That of a map. By default the busiest.
        """
        from .drawing import choosing

        try:
            return choosing.figure_of(
                self._report,
                None if scheme is None else id_text(scheme),
                figure,
                None if alpha is None else number(alpha, "alpha"),
                _links_text(link),
                None if period is None else id_text(period),
            )
        except choosing.NoSuchFigure as error:
            raise InputError(str(error)) from None

    def figures(self, scheme: str | None = None) -> list[str]:
        """The names of the figures that `plot` can draw for a scheme, or for the whole study."""
        from .drawing import choosing

        try:
            return choosing.kinds_of(self._report, None if scheme is None else id_text(scheme))
        except choosing.NoSuchFigure as error:
            raise InputError(str(error)) from None

    def report(self, folder: FilePath) -> Path:
        """Writes what `tollsweep report` does, and returns the path of its index.html."""
        return self._report.write(Path(folder))

    def skims(
        self,
        scheme: str | None = None,
        *,
        alpha: float | None = None,
        scenario: str = BASE,
        links: str | Iterable[str] | None = None,
        toll: float | None = None,
        period: str | None = None,
        threads: int | None = None,
    ) -> Skims:
        """Time, distance and toll between all zones, as from `tollsweep skims`.

        They are under the scheme's best tolls, or with no toll. `alpha` and `period` are needed
        where the study has several. `links` picks another row of `optima`, and `toll` charges that
        level instead.
        """
        with self._lock:
            fields = self._store.skims(
                None if scheme is None else id_text(scheme),
                None if alpha is None else number(alpha, "alpha"),
                id_text(scenario),
                _links_text(links),
                None if toll is None else number(toll, "toll"),
                None if period is None else id_text(period),
                thread_count(threads),
            )
        return skims_from(fields)


def open(path: FilePath) -> Results:
    """Reads a store of this or any earlier release, even while a run writes to it.

    It warns where the store is damaged or partial, or holds points that did not converge.
    """
    results = Results(path)
    if damage := results._state["damage"]:
        warn(f"{path}: {damage}")
    warn(*results._state["warnings"])
    return results
