"""The equilibrium and its gradient at tolls of the caller's choosing."""

from __future__ import annotations

import os
import threading
from collections import abc
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Mapping, NamedTuple, Sequence, Tuple, Union

import numpy as np
import numpy.typing as npt
import pandas as pd

from . import _core
from .arguments import BASE, HDF5, id_text, listed, number, thread_count
from .errors import InputError, warn
from .skims import Skims, skims_from
from .studies import Study, study_file

Tolls = Union[Mapping[Any, float], pd.Series, Sequence[float], npt.NDArray[np.float64], float, None]
Place = Tuple[str, str]  # A period, which is blank for the whole day, and a link id.
BY_PERIOD = ["period", "link_id"]


def _place(key: object) -> Place:
    if not isinstance(key, tuple):
        return "", id_text(key)
    if len(key) != 2:
        raise InputError(f"a toll's key is a link id or (period, link id), not {key!r:.60}")
    return id_text(key[0]), id_text(key[1])


class _Design(NamedTuple):
    """Each list has an entry for each toll."""

    periods: list[str]
    links: list[str]
    tolls: list[float]


@dataclass(repr=False, eq=False)
class Point:
    """What some tolls achieve. The numbers are those of the table `optima`.

    Attributes:
        objective: The study's.
        benefit: The objective less that with no toll.
        benefit_error: Its standard error, from sampling or from quantiles; otherwise 0.
        revenue, revenue_change: All tolls paid, and what these add to the network's own.
        slope: The objective's derivative as all the given tolls rise together.
        converged: False also brings a warning.
    """

    alpha: float
    objective: float
    benefit: float
    benefit_error: float
    revenue: float
    revenue_change: float
    travel_time: float
    trips: float
    slope: float
    converged: bool
    residual: float
    flow_error: float
    missed_share: float
    _design: _Design
    _links: pd.Index
    _flow: bytearray
    _gradient: bytearray

    # Making a Series is a good part of a call on a small network, so it waits until it is wanted.
    @cached_property
    def tolls(self) -> pd.Series:
        """Those that were given, by link id, and by period too if they were given so."""
        periods, links, tolls = self._design
        if any(periods):
            index = pd.MultiIndex.from_arrays([periods, links], names=BY_PERIOD)
            return pd.Series(tolls, index, dtype=float, name="toll")
        return pd.Series(tolls, links, dtype=float, name="toll").rename_axis("link_id")

    @cached_property
    def flow(self) -> pd.Series:
        """Vehicles, by link id, or in a study with periods by (period, link id)."""
        return pd.Series(np.frombuffer(self._flow), self._links, name="flow", copy=False)

    @cached_property
    def gradient(self) -> pd.Series:
        """The objective's derivative by each link's toll, indexed like `flow`."""
        return pd.Series(np.frombuffer(self._gradient), self._links, name="gradient", copy=False)

    def __repr__(self) -> str:
        error = f" ± {self.benefit_error:.2g}" if self.benefit_error > 0 else ""
        return (
            f"<tollsweep.Point at alpha {self.alpha:g}: objective {self.objective:.7g}, benefit "
            f"{self.benefit:.6g}{error}, revenue {self.revenue:.6g}, travel time "
            f"{self.travel_time:.7g}{'' if self.converged else '; NOT CONVERGED'}>"
        )


class Model:
    """A study's network, travellers and objective, ready to score any tolls.

    The first call at an alpha solves it with no toll, and later ones start from that, with the same
    sampled travellers. So no result depends on the calls before it. During a call other Python
    threads run, and Ctrl-C ends it. Calls to one Model take turns.

    Args:
        study: A path or a dict, as for `run`. A dict needs no `alpha` and no `schemes`.
        threads: For each call; by default as many as `run` takes. They do not alter the results.

    Attributes:
        links: The link ids.
        periods: The names of the study's periods, if it has any.
        schemes: The names of the study's schemes, whose tariffs a call may take.
        assumptions: What was guessed in reading the files, and can change an answer.
    """

    def __init__(self, study: Study, threads: int | None = None) -> None:
        self.threads = thread_count(threads)
        warnings: list[str] = []
        assumptions: list[str] = []
        with study_file({"alpha": 0, **study} if isinstance(study, Mapping) else study) as file:
            try:
                with HDF5:
                    self._core = _core.Appraiser(
                        os.fsencode(file.path), self.threads, warnings, assumptions
                    )
            except InputError as error:
                raise InputError(file.reworded(str(error))) from None
            finally:
                warn(*[file.reworded(warning) for warning in warnings])
        self._lock = threading.Lock()
        self._facts = self._core.facts()
        self.links = pd.Index(self._facts["links"], name="link_id")
        self.periods: list[str] = self._facts["periods"]
        self._places = self.links
        if self.periods:
            self._places = pd.MultiIndex.from_product([self.periods, self.links], names=BY_PERIOD)
        self.schemes: list[str] = self._facts["schemes"]
        self.assumptions = [file.reworded(assumption) for assumption in assumptions]

    def __repr__(self) -> str:
        assumed = "; see .assumptions" if self.assumptions else ""
        return (
            f"<tollsweep.Model: {len(self.links):,} links, {self._facts['pairs']:,} OD pairs, "
            f"tolls in {self._facts['toll_unit']}, schemes {self.schemes}{assumed}>"
        )

    def scheme_links(self, scheme: str) -> list[str]:
        """The ids of the links that one of the study's schemes tolls."""
        return self._core.scheme(id_text(scheme))[0]

    def _design(self, tolls: Tolls, scheme: str | None) -> _Design:
        periods: list[str] = []
        if isinstance(tolls, (dict, pd.Series, abc.Mapping)):
            places = list(map(_place, tolls.keys()))
            periods, keys = [period for period, _ in places], [link for _, link in places]
            values = [toll for _, toll in tolls.items()]
        elif scheme is None:
            keys, values = [] if tolls is None else self._facts["links"], listed(tolls)
            if self.periods and len(values) == len(self._places):
                periods = [period for period in self.periods for _ in keys]
                keys = keys * len(self.periods)
            if len(values) != len(keys):
                raise InputError(
                    "give tolls by link id, such as {'4': 0.24}, or one for each of the "
                    f"{len(keys):,} links, or a level and a scheme"
                )
        else:
            keys, fixed = self._core.scheme(scheme)
            if tolls is None and not fixed:
                raise InputError(f"the scheme {scheme!r} has no fixed tolls; give a level")
            values = fixed if tolls is None else listed(tolls)
            if len(values) == 1:
                values = values * len(keys)
        levels = [number(toll, "a toll") for toll in values]
        return _Design(periods or [""] * len(keys), keys, levels)

    def _propose(
        self, alpha: float, tolls: Tolls, scheme: str | None, scenario: str
    ) -> tuple[_core.Proposal, _Design]:
        scheme = None if scheme is None else id_text(scheme)
        periods, links, values = design = self._design(tolls, scheme)
        proposal = self._core.propose(alpha, links, periods, values, scheme, id_text(scenario))
        return proposal, design

    def evaluate(
        self, alpha: float, tolls: Tolls = None, scheme: str | None = None, *, scenario: str = BASE
    ) -> Point:
        """Solves the equilibrium under some tolls, with the gradient.

        Args:
            alpha: The perception error. It need not be among the study's.
            tolls: A dict or a Series by link id, or an array in the order of `links`. With a
                scheme, also one level for all its links, or an array in the order of
                `scheme_links`. None is no toll, or a scheme's fixed `tolls`. Those hold all day, or
                as the scheme's `periods` has them. A toll by (period, link id) is charged as it
                stands.
            scheme: Charge them as this scheme does: its per, cap, toll_multiplier and
                collection_cost.
            scenario: One of the study's, such as "evening" or "risk/3".
        """
        alpha = number(alpha, "alpha")
        proposal, design = self._propose(alpha, tolls, scheme, scenario)
        with self._lock:
            fields = self._core.evaluate(proposal)
        if not fields["converged"]:
            warn("this point did not converge; see model.iterations and model.tolerance")
        if fields["missed_share"] > (target := self._facts["missed_share"]):
            warn(
                f"missed_share is above its target of {target}; a higher model.max_routes lets "
                "more routes in, and choice: trees needs none"
            )
        flow, gradient = fields.pop("flow"), fields.pop("gradient")
        return Point(
            alpha, **fields, _design=design, _links=self._places, _flow=flow, _gradient=gradient
        )

    def skims(
        self,
        alpha: float,
        tolls: Tolls = None,
        scheme: str | None = None,
        *,
        scenario: str = BASE,
        period: str | None = None,
    ) -> Skims:
        """Time, distance and toll between all zones.

        The arguments are those of `evaluate`. `period` is needed where the study has several.
        """
        proposal, _ = self._propose(number(alpha, "alpha"), tolls, scheme, scenario)
        with self._lock:
            fields = self._core.skims(proposal, None if period is None else id_text(period))
        return skims_from(fields)
