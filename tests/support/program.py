"""Runs the built program as a user would."""

import csv
import functools
import io
import json
import os
import shutil
import signal
import subprocess
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TOLLSWEEP_BUILD", ROOT / "build"))
PROGRAM = BUILD / "tollsweep"
JOBS = ROOT / "jobs"
DATA = ROOT / "tests" / "data"
SHARED = Path(os.environ.get("TOLLSWEEP_DATA", ROOT.parent / "shared"))
CHAPTER = {
    "links": str(JOBS / "sumalee2006/links.csv"),
    "demand": str(JOBS / "sumalee2006/demand.csv"),
}
TABLES = ("baselines", "profiles", "optima", "tolls", "flows", "regret", "robust")
ENVIRONMENT = {
    **{name: value for name, value in os.environ.items() if "SLURM" not in name},
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "PATH": os.environ["PATH"] + ":/usr/sbin:/sbin",
}
LOOPBACK_UP = "ip link set lo up && ip address add 127.0.0.2/8 dev lo"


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


def succeeds(*command):
    return (
        bool(shutil.which(command[0], path=ENVIRONMENT["PATH"]))
        and subprocess.run(command, env=ENVIRONMENT, capture_output=True).returncode == 0
    )


def require_system(available, what):
    if not available:
        (pytest.fail if os.environ.get("TOLLSWEEP_REQUIRE_SYSTEM_TESTS") else pytest.skip)(
            f"needs {what}"
        )


@functools.lru_cache(maxsize=None)
def isolation():
    """mpirun listens on every address, so where it can be it is given only loopback."""
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    prefix = ["unshare", *as_user, "--net", "sh", "-c", LOOPBACK_UP + ' && exec "$@"', "sh"]
    return prefix if succeeds(*prefix, "true") else []


def mpirun(ranks, *flags):
    return [
        *isolation(),
        "mpirun",
        "--oversubscribe",
        "--mca",
        "oob_tcp_if_include",
        "lo",
        "--mca",
        "pml",
        "ob1",
        "--mca",
        "btl",
        "self,vader",
        *flags,
        "-np",
        str(ranks),
    ]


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


def export(store, table):
    return list(csv.DictReader(io.StringIO(tollsweep("export", store, table).stdout)))


def all_exports(store):
    return [tollsweep("export", store, table).stdout for table in TABLES]


def read_csv(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def column(rows, name):
    return [float(row[name]) for row in rows]


def flow_error(flows, reference):
    assert len(flows) == len(reference)
    return sum(abs(a - b) for a, b in zip(flows, reference)) / sum(reference)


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
