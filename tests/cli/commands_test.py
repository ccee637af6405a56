import json
import os
import pty
import subprocess

import pytest

from program import CHAPTER, JOBS, PROGRAM, column, export, mpirun, started, tollsweep, write_study

PROFILE = {"name": "a", "links": [4], "profile": [0.1]}


@pytest.mark.parametrize("ranks", [0, 3])
@pytest.mark.parametrize(
    "keys, words",
    [
        ({"network": {**CHAPTER, "links": "absent.csv"}}, "absent.csv"),
        ({"network": {**CHAPTER, "demand": "bad.csv"}}, "bad.csv:2: trips is 'many'"),
        ({"schemes": [{**PROFILE, "links": [99]}]}, "unknown link '99'"),
        ({"alpha": -1}, "alpha: -1 is negative"),
        ({"objective": {"mu": 2}}, "objective.mu"),
        ({"schemes": [{**PROFILE, "profile": {"from": 1, "to": 0, "points": 3}}]}, "is empty"),
        ({"schemes": [{**PROFILE, "profile": {"from": 0, "to": 1, "points": 10**12}}]}, "limit"),
    ],
)
def test_bad_input_exits_2_with_one_message_and_leaves_the_store(tmp_path, ranks, keys, words):
    (tmp_path / "bad.csv").write_text("origin,destination,trips\n1,5,many\n")
    (tmp_path / "study.h5").write_text("earlier")
    study = write_study(tmp_path / "study.yaml", **{"alpha": 1, **keys})
    done = tollsweep(
        "run",
        study,
        "--overwrite",
        launcher=mpirun(ranks) if ranks else (),
        status=2,
        cwd=tmp_path,
        timeout=60,
    )
    (message,) = [line for line in done.stderr.splitlines() if line.startswith("error:")]
    assert words in message and ("study.yaml:" in message or "bad.csv:" in message)
    assert (tmp_path / "study.h5").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 3


@pytest.mark.parametrize(
    "arguments",
    [
        [],
        ["fly"],
        ["run"],
        ["run", "a.yaml", "--resume", "--overwrite"],
        ["check", "absent.yaml"],
        ["run", JOBS / "table1.yaml", "--time-limit", "soon"],
        ["status", "absent.h5"],
    ],
)
def test_bad_usage_exits_2(arguments, tmp_path):
    assert tollsweep(*arguments, status=2, cwd=tmp_path).stderr.startswith("error:")


def test_only_overwrite_replaces_a_store_and_nothing_replaces_an_input(solve, tmp_path):
    store = solve(alpha=1)
    other = write_study(tmp_path / "other.yaml", alpha=3)
    assert "--overwrite" in tollsweep("run", other, "-o", store, status=2).stderr
    assert column(export(store, "baselines"), "alpha") == [1]
    tollsweep("run", other, "-o", store, "--overwrite")
    assert column(export(store, "baselines"), "alpha") == [3]
    assert "input" in tollsweep("run", other, "-o", other, "--overwrite", status=2).stderr


def test_a_point_that_did_not_converge_is_marked_everywhere(tmp_path):
    study = write_study(
        tmp_path / "a.yaml",
        alpha=0.01,
        model={"iterations": 1, "tolerance": 1e-15},
        schemes=[{"name": "a", "links": [7], "optimize": {"max": 1}}],
    )
    assert "NOT CONVERGED" in tollsweep("run", study, cwd=tmp_path, status=1).stderr
    assert column(export(tmp_path / "a.h5", "optima"), "converged") == [0]
    assert "did not converge" in tollsweep("status", tmp_path / "a.h5", status=1).stderr


def test_a_task_that_throws_is_recorded_and_the_rest_go_on(solve, tmp_path):
    (tmp_path / "captive.csv").write_text("origin,destination,trips\n1,2,100\n")
    store = solve(
        {**CHAPTER, "demand": "captive.csv"},
        alpha=1,
        status=1,
        schemes=[{"name": "absurd", "tolls": {4: 1e308}}, PROFILE],
    )
    (failure,) = export(store, "failures")
    assert "absurd" in failure["task"] and "overflowed" in failure["error"]
    assert len(export(store, "profiles")) == 1
    assert "2 done, 1 failed, 0 left" in tollsweep("status", store, status=1).stdout


@pytest.mark.parametrize("ranks", [0, 2])
def test_a_terminal_gets_a_bar_with_the_time_left(long_study, tmp_path, ranks):
    ours, theirs = pty.openpty()
    with started(
        *(mpirun(ranks) if ranks else ()),
        PROGRAM,
        "run",
        long_study.path,
        cwd=tmp_path,
        stderr=theirs,
        env={"TERM": "xterm"},
    ):
        os.close(theirs)
        seen = b""
        while b" left" not in seen:
            seen += os.read(ours, 4096)
    os.close(ours)
    assert b"\r[" in seen


def test_a_log_gets_plain_lines_and_the_table(tmp_path):
    done = tollsweep("run", JOBS / "table3.yaml", cwd=tmp_path)
    assert done.stdout == "" and "\x1b" not in done.stderr
    assert "Optimal tolls: single" in done.stderr


def test_every_example_study_is_valid():
    for study in set(JOBS.glob("*.yaml")) - {JOBS / "sioux_falls.yaml"}:
        links = 96 if "town/" in study.read_text() else 18
        assert f"{links} links" in tollsweep("check", study).stdout


def test_init_replaces_nothing(tmp_path):
    (tmp_path / "links.csv").write_text("mine")
    tollsweep("init", tmp_path, status=2)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["mine"]


def test_an_export_that_cannot_be_written_fails(solve):
    with open("/dev/full", "w") as full:
        assert (
            subprocess.run(
                [PROGRAM, "export", solve(alpha=1), "flows"], stdout=full, stderr=subprocess.DEVNULL
            ).returncode
            == 1
        )


def test_a_study_too_large_to_plan_or_to_read_is_refused_in_little_memory(tmp_path):
    search = {"max": 1, "robust": True, "starts": 32}
    scheme = {"name": "a", "links": [4, 7], "toll": "independent", "optimize": search}
    alphas = {"from": 0, "to": 1, "points": 1500}
    steps = write_study(tmp_path / "steps.yaml", alpha=alphas, schemes=[scheme])
    aliases = tmp_path / "aliases.yaml"
    aliases.write_text(
        f"network: {json.dumps(CHAPTER)}\nalpha: 1\nschemes:\n"
        f"- {{name: first, links: 4, profile: &levels {list(range(100_000))}}}\n"
        + "".join(f"- {{name: s{i}, links: 4, profile: *levels}}\n" for i in range(10_000))
    )
    for study in (steps, aliases):
        measure = ["/usr/bin/time", "-f", "%M"]
        said = tollsweep("check", study, status=2, launcher=measure).stderr
        assert "limit" in said and int(said.split()[-1]) < 200_000


def test_the_largest_plan_that_is_allowed_stops_at_the_time_limit(tmp_path):
    search = {"max": 1, "robust": True, "starts": 32}
    scheme = {"name": "a", "links": [4, 7], "toll": "independent", "optimize": search}
    alphas = {"from": 0, "to": 1, "points": 1390}
    study = write_study(tmp_path / "a.yaml", alpha=alphas, schemes=[scheme])
    tollsweep("run", study, "--time-limit", 1, status=75, cwd=tmp_path, timeout=20)
