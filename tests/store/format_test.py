"""The store as other programs, and later releases, see it."""

import csv
import gzip
import io
import json
import shutil
import subprocess

import h5py
import numpy as np
import pytest
import xarray

from program import DATA, all_exports, column, export, tollsweep

AWKWARD = "<b>a/b</b> =1+1"


def groups_of(path):
    names = []
    with h5py.File(path) as store:
        store.visit(
            lambda name: names.append(name) if isinstance(store[name], h5py.Group) else None
        )
    return names


@pytest.mark.parametrize("engine", ["h5netcdf", "netcdf4"])
def test_every_group_opens_in_xarray_with_named_dimensions(long_study, engine):
    for group in groups_of(long_study.store):
        with xarray.open_dataset(long_study.store, group=group, engine=engine) as data:
            assert not [name for name in data.load().dims if "phony" in name]
    with xarray.open_dataset(long_study.store, group="profiles/single", engine=engine) as data:
        assert data.objective.dims == ("alpha", "link_set", "toll")
        assert list(data.gradient.values.ravel()) == column(
            export(long_study.store, "profiles"), "gradient"
        )
        assert data.revenue.sel(alpha=1, link_set="4", toll=0.1) > 0


def test_h5dump_reads_it_and_h5repack_may_compress_it(long_study, tmp_path):
    dump = subprocess.run(["h5dump", long_study.store], capture_output=True, check=True).stdout
    assert b'ATTRIBUTE "format_version"' in dump
    subprocess.run(
        ["h5repack", "-f", "GZIP=1", long_study.store, tmp_path / "small.h5"], check=True
    )
    assert all_exports(tmp_path / "small.h5") == long_study.exports


def test_arrays_of_many_chunks_match_the_exports(solve):
    store = solve(
        alpha=[0, 1],
        store={"flows": True},
        schemes=[
            {
                "name": "a",
                "links": [4, 7],
                "toll": "each",
                "profile": {"from": 0, "to": 1, "points": 1901},
            }
        ],
    )
    with h5py.File(store) as file:
        assert np.array_equal(
            file["profiles/a/flow"][:].ravel(), column(export(store, "flows")[36:], "flow")
        )


def test_awkward_names_stay_text(solve):
    names = [AWKWARD, "=cmd()", "..", 'a,"b"\nc', "%2F", "/", "péage"]
    store = solve(alpha=1, schemes=[{"name": name, "tolls": {4: 0.1}} for name in names])
    assert [row["scheme"] for row in export(store, "optima")] == [AWKWARD, "'=cmd()", *names[2:]]
    with h5py.File(store) as file:
        assert {group.attrs["name"] for group in file["optima"].values()} == set(names)
    for group in groups_of(store):
        xarray.open_dataset(store, group=group, engine="netcdf4").close()


def assert_as_released(store, name):
    released = json.loads(gzip.decompress((DATA / "format1_exports.json.gz").read_bytes()))[name]
    for table, text in released.items():
        rows = list(csv.DictReader(io.StringIO(text)))
        ours = [{key: row[key] for key in rows[0]} for row in export(store, table) if rows]
        assert ours == rows if len(ours) == len(rows) else all(row in ours for row in rows), table


@pytest.mark.parametrize("name", ["format1", "format1_every_kind", "format1_killed"])
def test_a_store_of_format_1_exports_as_it_did_before_and_after_a_resume(tmp_path, name):
    store = shutil.copy(DATA / f"{name}.h5", tmp_path)
    assert_as_released(store, name)
    said = tollsweep("run", DATA / f"{name}.yaml", "-o", store, "--resume").stderr
    assert ("resuming after 7" if "killed" in name else "nothing to do") in said
    assert_as_released(store, name)
    assert all(row["benefit"] for row in export(store, "profiles"))
    assert {"setting": "model.choice", "value": "mendell-elston"} in export(store, "settings")


def test_a_store_of_format_2_opens_whole_and_resumes(tmp_path):
    store = shutil.copy(DATA / "format2.h5", tmp_path)
    with h5py.File(store) as file:
        stored = [file[f"optima/{name}/benefit"][:].ravel() for name in ("gates", "where")]
    assert column(export(store, "optima"), "benefit") == list(np.concatenate(stored))
    assert all(export(store, table) for table in ("classes", "zones", "pairs", "regret", "flows"))
    said = tollsweep("run", DATA / "format2.yaml", "-o", store, "--resume").stderr
    assert "nothing to do" in said


def test_reading_needs_neither_the_study_text_nor_the_steps_of_searches(long_study, tmp_path):
    store = shutil.copy(long_study.store, tmp_path)
    with h5py.File(store, "r+") as file:
        file["study/text"][0] = "no: longer [a study"
        file["study/schemes/starts"][:] = 3
    assert "0 failed, 0 left" in tollsweep("status", store).stdout
    assert all_exports(store) == long_study.exports


def test_foreign_truncated_and_future_files_are_named_and_left_alone(long_study, tmp_path):
    path = tmp_path / "other.h5"

    def refusal():
        before = path.read_bytes()
        said = {
            tollsweep(*command, status=2).stderr
            for command in (
                ["status", path],
                ["export", path, "optima"],
                ["report", path, "-o", tmp_path / "out"],
                ["run", long_study.path, "-o", path, "--resume"],
            )
        }
        assert path.read_bytes() == before and list(tmp_path.iterdir()) == [path]
        (message,) = said
        return message

    path.write_text("my thesis")
    assert "not a tollsweep store" in refusal()
    h5py.File(path, "w").close()
    assert "not a tollsweep store" in refusal()
    whole = long_study.store.read_bytes()
    for length in (0, 30, 3000):
        path.write_bytes(whole[:length])
        assert "truncated" in refusal()
    path.write_bytes(whole)
    with h5py.File(path, "r+") as file:
        file.attrs["format_version"] = 99
    assert "format version 99" in refusal()
