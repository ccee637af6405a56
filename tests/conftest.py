import itertools
from types import SimpleNamespace

import pytest

from program import CHAPTER, all_exports, tollsweep, write_study


@pytest.fixture
def solve(tmp_path):
    """Runs a study given as keyword arguments, and returns its store."""
    numbers = itertools.count()

    def run(network=CHAPTER, status=0, **keys):
        study = write_study(tmp_path / f"study{next(numbers)}.yaml", network, **keys)
        tollsweep("run", study, "-o", study.with_suffix(".h5"), status=status)
        return study.with_suffix(".h5")

    return run


@pytest.fixture(scope="session")
def long_study(tmp_path_factory):
    """Some seconds of short tasks of every kind, with the exports of an undisturbed run."""
    folder = tmp_path_factory.mktemp("long")
    search = {"max": 1, "robust": True}
    study = write_study(
        folder / "long.yaml",
        alpha=[0, 0.3, 1],
        model={"choice": "ghk", "draws": 32},
        schemes=[
            {
                "name": "single",
                "links": "all",
                "toll": "each",
                "optimize": {"max": 1},
                "profile": {"from": 0, "to": 1, "points": 51},
            },
            {"name": "cordon", "links": [14, 15, 16], "optimize": search},
            {"name": "pair", "links": [4, 7], "toll": "independent", "optimize": search},
            {
                "name": "where",
                "links": [1, 4, 21],
                "toll": "best",
                "count": 2,
                "optimize": {"max": 1},
            },
        ],
    )
    tollsweep("run", study, "-o", folder / "long.h5")
    return SimpleNamespace(
        path=study, store=folder / "long.h5", exports=all_exports(folder / "long.h5")
    )
