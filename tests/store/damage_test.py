"""What other programs, disks and file servers do to a store."""

import os
import random
import shutil
import signal
import subprocess

import h5py
import pytest

from program import (
    DATA,
    PROGRAM,
    all_exports,
    export,
    kill_session,
    preloaded,
    started,
    tasks_done,
    tollsweep,
    wait_until,
    write_study,
)


def repack(store):
    subprocess.run(["h5repack", "-f", "GZIP=1", store, f"{store}.new"], check=True)
    os.replace(f"{store}.new", store)


def annotate(store):
    with h5py.File(store, "r+") as file:
        file["mine"] = range(1000)


@pytest.mark.parametrize("meddle", [annotate, repack, lambda store: h5py.File(store, "w").close()])
def test_a_run_loses_nothing_to_a_tool_that_writes_to_its_store(long_study, tmp_path, meddle):
    store = tmp_path / "a.h5"
    with started(PROGRAM, "run", long_study.path, "-o", store) as job:
        wait_until(lambda: tasks_done(store))
        job.send_signal(signal.SIGSTOP)
        meddle(store)
        job.send_signal(signal.SIGCONT)
        assert job.wait(120) == 0
    assert all_exports(store) == long_study.exports


def test_hdf5_tools_keep_the_newest_results_of_a_killed_run(long_study, tmp_path):
    store = tmp_path / "a.h5"
    with started(PROGRAM, "run", long_study.path, "-o", store) as job:
        wait_until(lambda: tasks_done(store))
        kill_session(job.pid)
    before = export(store, "timings")
    for meddle in (annotate, repack):
        meddle(store)
        assert export(store, "timings") == before
    tollsweep("run", long_study.path, "-o", store, "--resume")
    assert all_exports(store) == long_study.exports


def test_damage_anywhere_costs_only_the_records_that_it_touches(solve, tmp_path):
    profile = {"from": 0, "to": 1, "points": 120}
    keys = {"alpha": [0, 1], "schemes": [{"name": "a", "links": [4], "profile": profile}]}
    store = solve(**keys)
    study = write_study(tmp_path / "a.yaml", **keys)
    whole, expected, tasks = store.read_bytes(), all_exports(store), len(export(store, "timings"))
    with h5py.File(store) as file:
        first = file["journal/records"].id.get_offset()
        last = first + file["journal/records"].size
    chance = random.Random(1)
    holes = [0, *(chance.randrange(last) for _ in range(12)), (first + last) // 2]
    cases = [whole[:at] + bytes(300) + whole[at + 300 :] for at in holes]
    for damaged in cases + [whole[:-1], whole[: last - 10]]:
        store.write_bytes(damaged)
        before = tollsweep("status", store, status=None)
        assert before.returncode in (0, 2, 75)
        assert before.returncode == 0 or "run --resume" in before.stderr
        said = tollsweep("run", study, "-o", store, "--resume").stderr
        kept = tasks if "nothing to do" in said else int(said.split("after ")[1].split()[0])
        assert kept >= tasks - 2
        assert all_exports(store) == expected


def test_a_hole_in_a_store_of_format_1_spares_the_records_beyond_it(tmp_path):
    store = shutil.copy(DATA / "format1_every_kind.h5", tmp_path)
    records = len(export(store, "timings"))
    with h5py.File(store, "r+") as file:
        file["journal/records"][3000:3020] = 0
    assert "damaged" in tollsweep("export", store, "optima").stderr
    assert records - 2 <= len(export(store, "timings")) < records
    tollsweep("run", DATA / "format1_every_kind.yaml", "-o", store, "--resume")
    assert tollsweep("status", store).stderr == ""


STALE = """
#include <dlfcn.h>
#include <errno.h>
#include <stdlib.h>
#include <unistd.h>
ssize_t pread(int file, void* buffer, size_t length, off_t offset) {
  static int calls;
  if (++calls == atoi(getenv("STALE_AT"))) { errno = ESTALE; return -1; }
  return ((typeof(pread)*)dlsym(RTLD_NEXT, "pread"))(file, buffer, length, offset);
}
ssize_t pread64(int f, void* b, size_t l, off_t o) { return pread(f, b, l, o); }
"""


def test_export_outlives_a_stale_file_handle_at_any_read(long_study, tmp_path):
    mock = preloaded(tmp_path, STALE)
    for call in (*range(1, 12), *range(12, 200, 9)):
        done = tollsweep("export", long_study.store, "optima", env={**mock, "STALE_AT": str(call)})
        assert (done.stdout, done.stderr) == (long_study.exports[2], "")
