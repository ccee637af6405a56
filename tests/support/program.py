"""Runs the built program as a user would."""

import importlib
import json
import os
import re
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

from launch import (  # noqa: F401
    BUILD,
    CHAPTER,
    CORDONS,
    ENVIRONMENT,
    JOBS,
    LOOPBACK_UP,
    PROGRAM,
    ROOT,
    SHARED,
    column,
    export,
    flow_error,
    mpirun,
    read_csv,
    succeeds,
)

DATA = ROOT / "tests" / "data"
GRID = {"links": str(DATA / "grid/links.csv"), "demand": str(DATA / "grid/demand.csv")}
TABLES = (
    "baselines",
    "profiles",
    "optima",
    "tolls",
    "flows",
    "regret",
    "robust",
    "classes",
    "zones",
)
slow = pytest.mark.skipif(
    not os.environ.get("TOLLSWEEP_SLOW_TESTS"), reason="takes minutes; set TOLLSWEEP_SLOW_TESTS=1"
)
THOROUGH = bool(os.environ.get("TOLLSWEEP_THOROUGH") or os.environ.get("TOLLSWEEP_SLOW_TESTS"))
thorough = pytest.mark.skipif(not THOROUGH, reason="left to .ci/run; set TOLLSWEEP_THOROUGH=1")


def shared(name):
    if not (SHARED / name).exists():
        pytest.skip("the public networks are absent; see docs/development.md")
    return str(SHARED / name)


def tntp(name, **more):
    return {
        "links": shared(f"public/tntp/{name}_net.tntp"),
        "demand": shared(f"public/tntp/{name}_trips.tntp"),
        **more,
    }


def require_system(available, what):
    if not available:
        (pytest.fail if os.environ.get("TOLLSWEEP_REQUIRE_SYSTEM_TESTS") else pytest.skip)(
            f"needs {what}"
        )


def require_module(name):
    try:
        return importlib.import_module(name)
    except ImportError:
        require_system(False, name)


def code_blocks(page, language):
    """Those of a page of the manual."""
    return re.findall(f"```{language}\n(.*?)```", (ROOT / page).read_text(), re.S)


def tollsweep(*arguments, launcher=(), status=0, env=None, timeout=900, **options):
    done = subprocess.run(
        [*launcher, PROGRAM, *map(str, arguments)],
        capture_output=True,
        text=True,
        env={**ENVIRONMENT, **(env or {})},
        timeout=timeout,
        stdin=subprocess.DEVNULL,
        **options,
    )
    assert status is None or done.returncode == status, done.stderr
    return done


def write_study(path, network=CHAPTER, **keys):
    """JSON is YAML."""
    path.write_text(json.dumps({"network": network, **keys}, indent=1))
    return path


def summary(store):
    """What a finished run says, on one line. The study is beside its store."""
    done = tollsweep("run", store.with_suffix(".yaml"), "-o", store, "--resume")
    return " ".join((done.stdout + done.stderr).split())


def all_exports(store):
    return [tollsweep("export", store, table).stdout for table in TABLES]


def preloaded(folder, source, compiler="cc"):
    """The environment in which some C code stands in for library functions."""
    (folder / "mock.c").write_text("#define _GNU_SOURCE\n" + source)
    assert succeeds(compiler, "-shared", "-fPIC", "-o", folder / "mock.so", folder / "mock.c")
    return {"LD_PRELOAD": str(folder / "mock.so")}


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
    return result


def tasks_done(store):
    words = tollsweep("status", store, status=None).stdout.split()
    return int(words[words.index("done,") - 1]) if "done," in words else 0


def session_members(leader):
    """The living processes of the session that `leader` began."""
    members = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            fields = stat.read_text().rpartition(")")[2].split()
            if int(fields[3]) == leader and fields[0] != "Z":
                members.append(int(stat.parent.name))
    return members


def ranks_of(job):
    ranks = {}
    for pid in session_members(job.pid):
        with suppress(OSError):
            for entry in Path(f"/proc/{pid}/environ").read_bytes().split(b"\0"):
                if entry.startswith(b"OMPI_COMM_WORLD_RANK="):
                    ranks[int(entry.partition(b"=")[2])] = pid
    return ranks


def kill_session(leader):
    while members := session_members(leader):
        for pid in members:
            with suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)


@contextmanager
def started(*command, env=None, **options):
    """A command in a session of its own, all of which is killed afterwards."""
    options = {"stderr": subprocess.PIPE, "stdout": subprocess.DEVNULL, **options}
    with subprocess.Popen(
        list(map(str, command)),
        text=True,
        stdin=subprocess.DEVNULL,
        env={**ENVIRONMENT, **(env or {})},
        start_new_session=True,
        **options,
    ) as job:
        try:
            yield job
        finally:
            kill_session(job.pid)
