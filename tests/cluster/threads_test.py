import csv
import io
import os
import signal

import pytest

from program import (
    CHAPTER,
    JOBS,
    PROGRAM,
    all_exports,
    export,
    mpirun,
    started,
    tollsweep,
    wait_until,
    write_study,
)

CORES = len(os.sched_getaffinity(0))
CLASSES = [
    {"name": "cars", "share": 0.8, "value_of_time": {"lognormal": {"median": 15, "sigma": 0.5}}},
    {"name": "vans", "share": 0.2, "value_of_time": 40, "elasticity": -0.3},
]
MORE = [{"name": "more", "demand_scale": 1.1}]
# Each has the side of a grid on which its loops have several parts, and its keys.
METHODS = {
    "wardrop": (16, {"alpha": 0, "classes": CLASSES, "model": {"quantiles": 2}}),
    "trees": (
        6,
        {"alpha": 0.05, "classes": CLASSES, "model": {"flow_error": 0.02}, "scenarios": MORE},
    ),
    "routes": (10, {"alpha": 0.03, "model": {"choice": "mendell-elston", "missed_share": 0.01}}),
}


def grid(folder, side):
    nodes = range(side * side)
    ends = [(a, a + 1) for a in nodes if (a + 1) % side] + [(a, a + side) for a in nodes[:-side]]
    (folder / "links.csv").write_text(
        "from,to,free_flow_time,delay,capacity,power\n"
        + "".join(
            f"{a},{b},{1 + (7 * a + 13 * b) % 17 / 10},0.3,{side**3 / 60},4\n"
            for pair in ends
            for a, b in (pair, pair[::-1])
        )
    )
    (folder / "trips.csv").write_text(
        "origin,destination,trips\n"
        + "".join(f"{a},{b},1\n" for a in nodes[::5] for b in nodes[::7] if a != b)
    )
    return {"links": "links.csv", "demand": "trips.csv", "time_unit": "minute"}


@pytest.mark.parametrize("method", METHODS)
def test_exports_do_not_depend_on_the_thread_count(tmp_path, method):
    side, keys = METHODS[method]
    link = side * (side - 1) + side
    schemes = [
        {"name": "a", "links": [link, link + 1], "toll": "each", "profile": [0.3]},
        {"name": "b", "tolls": {link + 2: 0.1, 1: 0.1}},
    ]
    network = grid(tmp_path, side)
    study = write_study(tmp_path / "a.yaml", network, objective="welfare", schemes=schemes, **keys)
    for threads in 1, 3:
        tollsweep("run", study, "-o", tmp_path / f"{threads}.h5", "--threads", threads)
    assert all_exports(tmp_path / "1.h5") == all_exports(tmp_path / "3.h5")
    assert all(float(row["revenue"]) > 0 for row in export(tmp_path / "3.h5", "optima"))


def test_tasks_of_every_kind_run_side_by_side_on_ranks(long_study, tmp_path):
    launcher = mpirun(2, "--bind-to", "none")
    done = tollsweep("run", long_study.path, "--threads", 3, launcher=launcher, cwd=tmp_path)
    assert "with 3 threads" in done.stderr
    assert all_exports(tmp_path / "long.h5") == long_study.exports


def test_searches_share_their_models(tmp_path):
    search = {"max": 1, "robust": True, "starts": 3}
    study = write_study(
        tmp_path / "a.yaml",
        alpha=[0, 0.3],
        schemes=[
            {"name": "single", "links": [1, 4, 7], "toll": "each", "optimize": {"max": 1}},
            {"name": "pair", "links": [4, 7], "toll": "independent", "optimize": search},
            {
                "name": "where",
                "links": [1, 4, 7],
                "toll": "best",
                "count": 2,
                "optimize": {"max": 1},
            },
        ],
    )
    for threads in 1, 4:
        tollsweep("run", study, "-o", tmp_path / f"{threads}.h5", "--threads", threads)
    assert all_exports(tmp_path / "1.h5") == all_exports(tmp_path / "4.h5")


def test_a_task_that_throws_on_a_thread_is_recorded_and_the_rest_go_on(tmp_path):
    (tmp_path / "captive.csv").write_text("origin,destination,trips\n1,2,100\n")
    study = write_study(
        tmp_path / "a.yaml",
        {**CHAPTER, "demand": "captive.csv"},
        alpha=0,
        schemes=[{"name": f"{toll}", "tolls": {4: toll}} for toll in (1, 1e308, 2, 1.5e308, 3)],
    )
    tollsweep("run", study, "--threads", 4, status=1, cwd=tmp_path)
    assert "4 done, 2 failed" in tollsweep("status", tmp_path / "a.h5", status=1).stdout
    failures = tollsweep("export", tmp_path / "a.h5", "failures", status=None).stdout
    assert all("overflowed" in row["error"] for row in csv.DictReader(io.StringIO(failures)))


@pytest.mark.parametrize("flags", [["--time-limit", 1], []])
def test_a_time_limit_or_a_signal_stops_all_threads(tmp_path, flags):
    endless = {"choice": "monte-carlo", "tolerance": 1e-12, "iterations": 10**9}
    study = write_study(tmp_path / "a.yaml", alpha=[1, 2, 3], model=endless)
    with started(PROGRAM, "run", study, "--threads", 4, *flags, cwd=tmp_path) as job:
        wait_until((tmp_path / "a.h5").exists)
        if not flags:
            job.send_signal(signal.SIGTERM)
        assert job.wait(30) == 75


def said(tmp_path, *flags, **options):
    study = write_study(tmp_path / "a.yaml", alpha=0)
    return tollsweep("run", study, "--overwrite", *flags, cwd=tmp_path, **options).stderr


def test_the_default_follows_the_cores_and_the_environment(tmp_path):
    one_core = ["taskset", "-c", str(min(os.sched_getaffinity(0)))]
    assert "with 1 thread\n" in said(tmp_path, launcher=one_core)
    assert "with 1 thread\n" in said(tmp_path, env={"SLURM_CPUS_ON_NODE": "1"})
    assert "with 5 threads" in said(tmp_path, env={"OMP_NUM_THREADS": "5,2"})
    assert "with 3 threads" in said(tmp_path, "--threads", 3, env={"OMP_NUM_THREADS": "5"})
    assert "take turns on 1 core" in said(tmp_path, "--threads", 3, launcher=one_core)
    assert "--threads" in said(tmp_path, "--threads", 0, status=2)


@pytest.mark.skipif(CORES < 2, reason="needs two cores")
def test_ranks_on_one_host_share_out_its_cores(tmp_path):
    two_cores = ["taskset", "-c", ",".join(map(str, sorted(os.sched_getaffinity(0))[:2]))]
    for ranks, words in (1, "1 rank with 2 threads"), (2, "2 ranks with 1 thread each"):
        assert words in said(tmp_path, launcher=[*mpirun(ranks, "--bind-to", "none"), *two_cores])
    assert "--bind-to none" in said(tmp_path, launcher=mpirun(1, "--bind-to", "hwthread"))


def test_check_and_run_say_how_many_ranks_a_study_can_use(tmp_path):
    assert "up to 54 tasks can run at once" in tollsweep("check", JOBS / "table3.yaml").stdout
    words = said(tmp_path, launcher=mpirun(4))
    assert "3 of the 4 ranks will idle" in words and "--ntasks=1 --cpus-per-task=" in words
    assert (
        "idle"
        not in tollsweep("run", JOBS / "table3.yaml", launcher=mpirun(4), cwd=tmp_path).stderr
    )
