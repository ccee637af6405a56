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


def solved_study(folder, draws):
    """Short tasks of every kind, with the exports of an undisturbed run."""
    search = {"max": 1, "robust": True}
    study = write_study(
        folder / "long.yaml",
        alpha=[0, 0.3, 1],
        model={"choice": "ghk", "draws": draws},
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


@pytest.fixture(scope="session")
def long_study(tmp_path_factory):
    """It takes a second or two, which is enough to stop it part-way."""
    return solved_study(tmp_path_factory.mktemp("long"), 32)


@pytest.fixture(scope="session")
def lasting_study(tmp_path_factory):
    """It outlasts a worker's timeout, so a lost worker is noticed even if it held no task."""
    return solved_study(tmp_path_factory.mktemp("lasting"), 256)
