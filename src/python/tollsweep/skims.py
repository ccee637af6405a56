"""What a trip takes between every two zones, for a demand model."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import Any, Mapping

import numpy as np
import numpy.typing as npt
import pandas as pd

from . import _core
from .arguments import HDF5, FilePath
from .errors import InputError, warn

MATRICES = ("time", "distance", "toll", "trips")  # In the order of the compiled module.
NO_CLASS = "all"  # As in the tables.


@dataclass(frozen=True, repr=False, eq=False)
class Skims:
    """Arrays by class, origin and destination, in the order of `classes` and `zones`.

    `time`, `distance` and `toll` are means over the `trips` that are made. For a pair with none,
    they are what one more trip would take. They are zero within a zone, and infinite where there
    is no route.
    """

    zones: list[str]
    classes: list[str]
    time: npt.NDArray[np.float64]
    distance: npt.NDArray[np.float64]
    toll: npt.NDArray[np.float64]
    trips: npt.NDArray[np.float64]
    converged: bool
    description: str
    has_classes: bool

    def __repr__(self) -> str:
        doubt = "" if self.converged else "; NOT CONVERGED"
        return (
            f"<tollsweep.Skims: {len(self.zones)} zones, classes {self.classes}, "
            f"with {self.description}{doubt}>"
        )

    def frame(self, matrix: str, user_class: str | None = None) -> pd.DataFrame:
        """One matrix, with its origins down the side. Name the class where there are several."""
        if matrix not in MATRICES:
            raise InputError(f"there is no skim {matrix!r}; use one of {', '.join(MATRICES)}")
        if user_class is None and len(self.classes) == 1:
            user_class = self.classes[0]
        if user_class is None or user_class not in self.classes:
            raise InputError(f"name one of the classes: {', '.join(self.classes)}")
        return pd.DataFrame(
            getattr(self, matrix)[self.classes.index(user_class)],
            pd.Index(self.zones, name="origin"),
            pd.Index(self.zones, name="destination"),
        )

    def to_omx(self, path: FilePath, *, overwrite: bool = False) -> None:
        """As `tollsweep skims` does: the matrices time or time_CLASS and so on, by zone."""
        values = np.stack([getattr(self, matrix) for matrix in MATRICES]).ravel()
        with HDF5:
            _core.write_skims(
                os.fsencode(path),
                self.zones,
                self.classes if self.has_classes else [""],
                values,
                self.converged,
                self.description,
                bool(overwrite),
            )


def skims_from(fields: Mapping[str, Any]) -> Skims:
    """From the compiled module, whose warnings it passes on."""
    warn(*fields["warnings"])
    zones, classes = fields["zones"], fields["classes"]
    shape = len(MATRICES), len(classes), len(zones), len(zones)
    matrices = np.frombuffer(fields["values"], np.float64).reshape(shape)
    return Skims(
        zones,
        [name or NO_CLASS for name in classes],
        **dict(zip(MATRICES, matrices)),
        converged=fields["converged"],
        description=fields["description"],
        has_classes=classes != [""],
    )
