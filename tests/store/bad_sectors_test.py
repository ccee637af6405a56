"""No damage makes a reader hang, crash or swell. TOLLSWEEP_FLIPS sets how many bits are flipped."""

import os
import random
import resource
import shutil

import h5py
import pytest

from program import DATA, THOROUGH, export, tollsweep

SECTOR = 512
FLIPS = int(os.environ.get("TOLLSWEEP_FLIPS", 150 if THOROUGH else 12))


def capped():
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))
    resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))


@pytest.fixture(params=["format1", "format2", "new"])
def small(request, tmp_path):
    """A store, its study, and where its records end. The arrays beyond them are never read."""
    study = DATA / ("format2.yaml" if request.param == "format2" else "format1.yaml")
    store = tmp_path / "a.h5"
    if request.param == "new":
        tollsweep("run", study, "-o", store)
    else:
        shutil.copy(DATA / f"{request.param}.h5", store)
    with h5py.File(store) as file:
        return store, study, file["journal/records"].id.get_offset() + 2 * SECTOR, request.param


def read_damaged(store, damaged, where):
    store.write_bytes(damaged)
    done = tollsweep("export", store, "optima", status=None, preexec_fn=capped, errors="replace")
    assert done.returncode in (0, 2) and "out of memory" not in done.stderr, where
    return done


def assert_resumes(store, study, tasks, where):
    done = tollsweep("run", study, "-o", store, "--resume", preexec_fn=capped, errors="replace")
    if "nothing to do" not in done.stderr:
        assert int(done.stderr.split("after ")[1].split()[0]) >= tasks - 2, where


def test_each_sector_may_be_zeroed(small):
    store, study, end, kind = small
    whole = store.read_bytes()
    tasks = int(tollsweep("status", store).stdout.split("tasks: ")[1].split()[0])
    for at in range(0, len(whole), SECTOR) if THOROUGH else range(6 * SECTOR, len(whole), 8192):
        damaged = whole[:at] + bytes(SECTOR) + whole[at + SECTOR :]
        refused = read_damaged(store, damaged[: len(whole)], at).returncode == 2
        if refused and kind != "format1" and at < end and at % (8 * SECTOR) == 6 * SECTOR:
            assert_resumes(store, study, tasks, at)


def test_any_bit_may_be_flipped(small):
    store, _, end, kind = small
    whole = store.read_bytes()
    expected = tollsweep("export", store, "optima").stdout
    chance = random.Random(1)
    heap = whole.index(b"GCOL")
    places = [*range(28, 36), *(heap + chance.randrange(2048) for _ in range(FLIPS))]
    for at in places + [chance.randrange(end) for _ in range(FLIPS)]:
        flipped = whole[:at] + bytes([whole[at] ^ 1 << chance.randrange(8)]) + whole[at + 1 :]
        done = read_damaged(store, flipped, at)
        # Released stores have no checksums on their names.
        assert kind != "new" or done.stdout == expected or "damaged" in done.stderr, at


def test_a_released_store_of_a_city_is_recovered_by_its_seal(tmp_path):
    whole = (DATA / "format2_killed.h5").read_bytes()
    (tmp_path / "a.h5").write_bytes(bytes(4096) + whole[4096:])
    study = DATA / "format2_killed.yaml"
    said = tollsweep("check", study, "--resume", tmp_path / "a.h5").stdout
    assert f"Solved   {len(export(DATA / 'format2_killed.h5', 'timings'))}," in said
