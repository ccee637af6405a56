"""Stores that are too large for memory, or whose arrays are vast."""

import signal

import h5py
import numpy as np
import pytest

from program import (
    CHAPTER,
    PROGRAM,
    export,
    mpirun,
    started,
    tasks_done,
    thorough,
    tollsweep,
    wait_until,
    write_study,
)


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    folder = tmp_path_factory.mktemp("large")
    schemes = [{"name": "a", "links": [4], "profile": {"from": 0, "to": 1, "points": 50_000}}]
    study = write_study(folder / "a.yaml", CHAPTER, alpha=0, schemes=schemes, store={"flows": True})
    tollsweep("run", study, cwd=folder)
    with h5py.File(folder / "a.h5") as file:
        assert file["journal/records"].size > 9 << 20
    return folder / "a.h5"


def test_a_large_store_is_read_without_a_temporary_folder(large, tmp_path):
    done = tollsweep("status", large, env={"TMPDIR": str(tmp_path / "absent")})
    assert "complete" in done.stdout and done.stderr == ""


@pytest.mark.parametrize("lost", [1, 48 << 10, 4 << 20])
def test_a_large_store_that_lost_its_end_still_exports(large, tmp_path, lost):
    (tmp_path / "cut.h5").write_bytes(large.read_bytes()[:-lost])
    done = tollsweep("export", tmp_path / "cut.h5", "timings")
    assert "truncated" in done.stderr
    assert done.stdout == tollsweep("export", large, "timings").stdout


def ladder(folder, rungs):
    lines = ["from,to,t0,delay,capacity,power"]
    lines += [f"{node},{node + 1},{time},1,100,4" for node in range(rungs) for time in (1, 2)]
    (folder / "links.csv").write_text("\n".join(lines))
    (folder / "trips.csv").write_text("o,d,trips\n0,1,150\n")
    return {"links": "links.csv", "demand": "trips.csv"}


@thorough
def test_a_stopped_sweep_of_very_many_links_keeps_its_few_results(tmp_path):
    """Its flows have 6,400 million cells for each alpha, and writing every one would take hours."""
    schemes = [{"name": "a", "links": "all", "toll": "each", "optimize": {"max": 5}}]
    study = write_study(tmp_path / "a.yaml", ladder(tmp_path, 40_000), alpha=0, schemes=schemes)
    store = tmp_path / "a.h5"
    with started(PROGRAM, "run", study, "-o", store) as job:
        wait_until(lambda: tasks_done(store) > 2)
        job.send_signal(signal.SIGUSR1)
        assert job.wait(120) == 75
    first = export(store, "optima")[0]
    with h5py.File(store) as file:
        assert file["optima/a/benefit"][0, 0] == float(first["benefit"]) > 0
        assert file["optima/a/flow"][0, 0, :2].sum() == pytest.approx(150)
        assert np.isnan(file["optima/a/flow"][0, -1]).all()


def test_results_and_studies_of_many_pieces_cross_between_ranks(tmp_path):
    zones = 600
    network = ladder(tmp_path, zones)
    pairs = [f"{o},{d},0.001" for o in range(zones) for d in range(o + 1, zones)]
    (tmp_path / "trips.csv").write_text("\n".join(["o,d,trips", *pairs]))
    schemes = [{"name": str(toll), "tolls": {601: toll}} for toll in range(1, 9)]
    kept = {"pairs": True}
    study = write_study(tmp_path / "a.yaml", network, alpha=0, schemes=schemes, store=kept)
    for name, launcher in ("one.h5", ()), ("four.h5", mpirun(4)):
        tollsweep("run", study, "-o", tmp_path / name, launcher=launcher)
    with h5py.File(tmp_path / "one.h5") as one, h5py.File(tmp_path / "four.h5") as four:
        assert one["journal/records"].size > 8 * (8 << 20)
        for scheme in schemes:
            for name in "pair_tolls_paid", "pair_time_after":
                path = f"optima/{scheme['name']}/{name}"
                assert np.array_equal(one[path][:], four[path][:])
