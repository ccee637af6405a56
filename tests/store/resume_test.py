import os
import random
import resource
import shutil
import signal
import time

import h5py
import numpy as np
import pytest

from program import (
    CHAPTER,
    GRID,
    PROGRAM,
    THOROUGH,
    all_exports,
    export,
    kill_session,
    mpirun,
    preloaded,
    require_system,
    started,
    succeeds,
    tasks_done,
    thorough,
    tollsweep,
    wait_until,
    write_study,
)

CURVE = {"name": "a", "links": [4], "profile": [0.1, 0.2], "optimize": {"max": 1}}


def test_kills_at_random_moments_lose_nothing(long_study, tmp_path):
    chance = random.Random(4)
    store = tmp_path / "killed.h5"
    kills = int(os.environ.get("TOLLSWEEP_KILLS", 12))
    done = 0
    while kills > 0:
        ranks = chance.choice([0, 0, 2, 3])
        with started(
            *(mpirun(ranks) if ranks else ()),
            PROGRAM,
            "run",
            long_study.path,
            "-o",
            store,
            "--resume",
            env={"OMPI_MCA_btl_vader_backing_directory": str(tmp_path), "TMPDIR": str(tmp_path)},
        ) as job:
            time.sleep(chance.uniform(0, chance.choice([0.1, 1.5, 1.5])))
            kills -= job.poll() is None
            kill_session(job.pid)
        if not store.exists():
            continue
        h5py.File(store).close()
        status = tollsweep("status", store, status=None).returncode
        assert status in (0, 75) and tasks_done(store) >= done
        done = tasks_done(store)
        if status == 0:
            assert all_exports(store) == long_study.exports
            store.unlink()
            done = 0
    tollsweep("run", long_study.path, "-o", store, "--resume")
    assert all_exports(store) == long_study.exports


def test_a_running_study_can_be_read_and_cannot_be_run_twice(long_study, tmp_path):
    store = tmp_path / "long.h5"
    with started(PROGRAM, "run", long_study.path, "-o", store) as job:
        wait_until(lambda: tasks_done(store))
        job.send_signal(signal.SIGSTOP)
        assert "running as process" in tollsweep("status", store, status=75).stdout
        assert "partial" in tollsweep("export", store, "optima").stderr
        assert "partial" in tollsweep("report", store, "-o", tmp_path / "report").stderr
        assert "This study is partial" in (tmp_path / "report/index.html").read_text()
        for flag in ("--resume", "--overwrite"):
            assert (
                "another run"
                in tollsweep("run", long_study.path, "-o", store, flag, status=2).stderr
            )
        with h5py.File(store) as reader:  # A reader's own file lock is no obstacle.
            assert np.isnan(reader["profiles/single/objective"][-1, -1, -1])
            job.send_signal(signal.SIGCONT)
            assert job.wait(120) == 0
    assert all_exports(store) == long_study.exports


def test_it_works_where_locking_fails(tmp_path):
    """A preloaded library answers as NFS does without its lock daemon."""
    mock = "#include <errno.h>\nint flock(int f, int o) { errno = ENOLCK; return -1; }\n"
    options = {"env": preloaded(tmp_path, mock), "cwd": tmp_path}
    for alphas in ([1], [1, 2]):
        tollsweep("run", write_study(tmp_path / "a.yaml", alpha=alphas), "--resume", **options)
    assert "2 done" in tollsweep("status", "a.h5", **options).stdout


def test_added_alphas_and_schemes_are_solved_without_the_rest(solve, tmp_path):
    store = solve(alpha=[1], schemes=[CURVE])
    first = export(store, "timings")
    grown = {"alpha": [0.3, 1], "schemes": [{**CURVE, "name": "b", "links": [7]}, CURVE]}
    study = write_study(tmp_path / "grown.yaml", **grown)
    tollsweep("run", study, "-o", store, "--resume")
    assert export(store, "timings")[:3] == first and len(export(store, "timings")) == 10
    assert all_exports(store) == all_exports(solve(**grown))
    before = store.read_bytes()
    tollsweep("run", study, "-o", store, "--resume")
    assert store.read_bytes() == before


def test_turning_robust_on_gives_the_exports_of_a_fresh_run(solve, tmp_path):
    def keys(robust):
        search = {"max": 1, "starts": 2, "robust": robust}
        scheme = {"name": "a", "links": "all", "toll": "independent", "optimize": search}
        return {"alpha": [0, 0.01, 0.3, 3], "schemes": [scheme]}

    store = solve(**keys(False))
    tollsweep("run", write_study(tmp_path / "b.yaml", **keys(True)), "-o", store, "--resume")
    assert all_exports(store) == all_exports(solve(**keys(True)))
    assert min(float(row["regret"]) for row in export(store, "regret")) > -1e-5


@pytest.mark.parametrize("seed", range(6 if THOROUGH else 2))
def test_any_series_of_allowed_changes_gives_the_exports_of_a_fresh_run(solve, tmp_path, seed):
    chance = random.Random(seed)
    pool = [
        {"links": [14, 15, 16], "profile": [0, 0.2], "optimize": {"max": 1}},
        {"links": [4, 7], "toll": "each", "optimize": {"max": 1}},
        {"links": [4, 7, 10, 21], "toll": "independent", "optimize": {"max": 1, "starts": 2}},
        {"links": [1, 4, 7, 21], "toll": "best", "count": 1, "optimize": {"max": 1}},
        {"links": "all", "toll": "best", "count": 1, "search": "greedy", "optimize": {"max": 1}},
    ]
    pool = [{"name": str(number), **scheme} for number, scheme in enumerate(pool)]
    spare = [0, 0.01, 0.3, 1, 3]
    for items in (pool, spare):
        chance.shuffle(items)
    alphas, schemes = [spare.pop()], [pool.pop(), pool.pop()]
    model = {"choice": "trees", "flow_error": 0.02} if seed == 0 else {}
    store = solve(alpha=alphas, schemes=schemes, model=model)
    for _ in range(3):
        alphas.insert(chance.randint(0, len(alphas)), spare.pop())
        if chance.random() < 0.6:
            schemes.insert(chance.randint(0, len(schemes)), pool.pop())
        chance.choice(schemes)["optimize"]["robust"] = True
        for scheme in schemes:
            if scheme.get("count") == 1 and chance.random() < 0.5:
                scheme["count"] = 2
        study = write_study(tmp_path / "grown.yaml", alpha=alphas, schemes=schemes, model=model)
        tollsweep("run", study, "-o", store, "--resume")
    assert all_exports(store) == all_exports(solve(alpha=alphas, schemes=schemes, model=model))


def check_a_kill_and_other_ranks_change_nothing(solve, tmp_path, keys):
    expected = all_exports(solve(GRID, **keys))
    command = ["run", write_study(tmp_path / "a.yaml", GRID, **keys), "--resume"]
    with started(PROGRAM, *command, cwd=tmp_path):
        wait_until(lambda: tasks_done(tmp_path / "a.h5"))
    tollsweep(*command, launcher=mpirun(3), cwd=tmp_path)
    assert all_exports(tmp_path / "a.h5") == expected


def test_a_store_of_trees_is_the_same_on_any_ranks_and_after_a_kill(solve, tmp_path):
    search = {"max": 4, "robust": True}
    keys = {
        "alpha": [0, 0.02, 0.05],
        "model": {"flow_error": 0.02},
        "schemes": [
            {"name": "a", "links": {"cordon": [44, 45]}, "profile": [0, 1], "optimize": search},
            {"name": "b", "links": [131, 133], "toll": "each", "optimize": {"max": 4}},
            {"name": "c", "links": [131, 133], "toll": "independent", "optimize": {"max": 4}},
        ],
    }
    check_a_kill_and_other_ranks_change_nothing(solve, tmp_path, keys)


@thorough
def test_searches_of_a_large_network_are_the_same_on_any_ranks_and_after_a_kill(solve, tmp_path):
    links, search = list(range(120, 150)), {"max": 4}
    best = {"toll": "best", "count": 2, "search": "greedy"}
    keys = {
        "alpha": [0, 0.05],
        "objective": "welfare",
        "model": {"flow_error": 0.02},
        "schemes": [
            {"name": "a", "links": links, "toll": "each", "optimize": search},
            {"name": "b", "links": links, **best, "optimize": search},
        ],
    }
    check_a_kill_and_other_ranks_change_nothing(solve, tmp_path, keys)


@pytest.mark.parametrize(
    "change, words",
    [
        ({"model": {"choice": "clark"}}, "model.choice changed from mendell-elston to clark"),
        ({"objective": {"mu": 1}}, "objective changed"),
        ({"alpha": 2}, "alpha 1 was removed"),
        ({"schemes": [{**CURVE, "links": [7]}]}, "scheme 'a' changed"),
        ({"links": ("0.075,", "0.076,")}, "network changed at link 9"),
        ({"demand": ("675", "676")}, "demand changed from zone 5 to 1"),
    ],
)
def test_a_changed_study_is_refused_by_name(solve, tmp_path, change, words):
    store = solve(alpha=1, schemes=[CURVE])
    before = store.read_bytes()
    keys = {"alpha": 1, "schemes": [CURVE], **change}
    for name, path in CHAPTER.items():
        with open(path) as file:
            (tmp_path / name).write_text(file.read().replace(*keys.pop(name, ("", ""))))
    study = write_study(tmp_path / "changed.yaml", {name: name for name in CHAPTER}, **keys)
    assert words in tollsweep("run", study, "-o", store, "--resume", status=2).stderr
    assert store.read_bytes() == before


def test_a_write_that_fails_anywhere_leaves_work_that_resumes(tmp_path):
    study = write_study(
        tmp_path / "a.yaml",
        alpha=[0.3, 1],
        store={"flows": True},
        schemes=[{**CURVE, "profile": {"from": 0, "to": 1, "points": 300}}],
    )
    store = tmp_path / "a.h5"
    tollsweep("run", study, "-o", store)
    expected, size = all_exports(store), store.stat().st_size
    for limit in range(10, size, size // (25 if THOROUGH else 6)):
        store.unlink()
        done = tollsweep(
            "run",
            study,
            "-o",
            store,
            status=1,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
        )
        assert "cannot write the store: File too large" in done.stderr
        tollsweep("run", study, "-o", store, "--resume")
        assert all_exports(store) == expected


def test_a_full_disk_and_a_read_only_folder_give_clear_errors(long_study, tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    require_system(succeeds("unshare", "--mount", "mount", "-t", "tmpfs", "none", disk), "mounts")

    def run_on(options):
        script = (
            f'mount -t tmpfs -o {options} none disk && "$@"; status=$?; '
            "cp disk/a.h5 . 2>/dev/null; exit $status"
        )
        return tollsweep(
            "run",
            long_study.path,
            "-o",
            "disk/a.h5",
            status=1,
            cwd=tmp_path,
            launcher=["unshare", "--mount", "sh", "-c", script, "sh"],
        ).stderr

    assert "Read-only file system" in run_on("ro")
    assert "No space left on device" in run_on("size=600k")
    store = shutil.move(tmp_path / "a.h5", tmp_path / "saved.h5")
    assert tasks_done(store) > 0
    tollsweep("run", long_study.path, "-o", store, "--resume")
    assert all_exports(store) == long_study.exports
