"""Road-toll design studies under probit stochastic user equilibrium.

`run` solves a study and `open` reads a finished one; both give `Results`. `Model` scores tolls of
your own choosing, with their gradient. `calibrate` fits a study to its counts.

>>> results = tollsweep.run("study.yaml", "results.h5")
>>> results.table("optima")
>>> tollsweep.Model("study.yaml").evaluate(0.3, {"4": 0.24}).benefit
"""

from . import _core
from .errors import InputError, TollsweepWarning
from .model import Model, Point
from .results import Results, open
from .runs import calibrate, run
from .skims import Skims

__version__ = _core.version
__all__ = [
    "InputError",
    "Model",
    "Point",
    "Results",
    "Skims",
    "TollsweepWarning",
    "calibrate",
    "open",
    "run",
]
