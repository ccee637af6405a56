"""A resume takes no study whose results would differ, and keeps what users added to the store."""

import copy
import shutil

import h5py
import pytest
import xarray

from program import DATA, export, tollsweep, write_study

LINKS = """link_id,from,to,t0,capacity,alpha,beta,length,toll,preload
1,1,2,1,100,2,4,1,0.1,0
2,1,2,2,100,2,4,3,0,0
3,2,3,2,100,2,4,3,0,0
"""
STUDY = {
    "network": {"links": "links.csv", "demand": "trips.csv", "time_unit": "hour"},
    "alpha": [0, 0.1],
    "objective": "welfare",
    "model": {"difference_step": 0.01},
    "store": {},
    "classes": [{"name": "all", "value_of_time": {"uniform": [10, 30]}}],
    "schemes": [
        {"name": "a", "links": [1], "per": "length", "profile": [1], "optimize": {"max": 50}},
        {"name": "b", "links": [1, 2], "toll": "best", "count": 2, "optimize": {"max": 50}},
        {"name": "c", "links": [1, 2], "toll": "independent", "optimize": {"max": 5, "starts": 1}},
        {"name": "d", "tolls": {1: 2}},
    ],
}
CHANGES = {
    "network": {
        "time_unit": "minute",
        "demand": "other_trips.csv",
        "elasticity": -0.1,
        "no_travel_factor": 9,
        "demand_scale": 2,
        "capacity_scale": 2,
        "distance_factor": 1,
        "toll_scale": 2,
        "delay_function": "akcelik",
        "columns": {"toll": "length"},
    },
    "model": {
        "choice": "clark",
        "solver": "msa",
        "variance": "linear",
        "tolerance": 1e-7,
        "gradient": "both",
        "seed": 2,
        "iterations": 99,
        "draws": 64,
        "missed_share": 0.01,
        "max_routes": 9,
        "difference_step": 0.02,
        "flow_error": 0.01,
        "quantiles": 4,
    },
    "store": {"flows": True, "pairs": True},
    "classes.0": {
        "name": "some",
        "value_of_time": 20,
        "pce": 2,
        "toll_multiplier": 2,
        "elasticity": -1,
        "banned": [2],
    },
    "schemes.0": {"name": "z", "links": [2], "per": "link", "profile": [2], "toll": "each"},
    "schemes.0.optimize": {"min": 1, "max": 60, "points": 30},
    "schemes.1": {"count": 1, "search": "greedy", "toll_multiplier": {"all": 2}},
    "schemes.2.optimize": {"starts": 2},
    "schemes.3": {"tolls": {1: 3}},
    "": {"alpha": [0], "objective": {"mu": 0.5}},
}
OTHER_LINKS = [
    LINKS.replace(*change)
    for change in [
        ("3,2,3,", "9,2,3,"),
        ("3,2,3,", "3,2,4,"),
        ("1,1,2,1,", "1,1,2,1.5,"),
        ("4,1,0.1,0", "4,2,0.1,0"),
        ("4,1,0.1,0", "3,1,0.1,0"),
        ("0.1,0", "0.1,5"),
    ]
]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("changed")
    (folder / "links.csv").write_text(LINKS)
    (folder / "trips.csv").write_text("o,d,trips\n1,2,200\n")
    (folder / "other_trips.csv").write_text("o,d,trips\n1,3,200\n")
    tollsweep("run", write_study(folder / "first.yaml", **STUDY), cwd=folder)
    whole = (folder / "first.h5").read_bytes()
    (folder / "headless.h5").write_bytes(bytes(512) + whole[512:])
    return folder


def assert_refused(folder, study):
    """The comparison refuses it for a sound store, and the seal for one whose study is lost."""
    path = write_study(folder / "second.yaml", **study)
    for store, said in ("first.h5", "cannot resume, because"), ("headless.h5", "or damaged"):
        assert said in tollsweep("check", path, "--resume", folder / store, status=2).stderr


def test_the_unchanged_study_resumes_both_stores(folder):
    for store in "first.h5", "headless.h5":
        said = tollsweep("check", folder / "first.yaml", "--resume", folder / store).stdout
        assert "0 left" in said


@pytest.mark.parametrize("section, key", [(s, key) for s, keys in CHANGES.items() for key in keys])
def test_every_key_that_bears_on_a_result_is_guarded(folder, section, key):
    place = study = copy.deepcopy(STUDY)
    for step in filter(None, section.split(".")):
        place = place[int(step) if step.isdigit() else step]
    place[key] = CHANGES[section][key]
    assert_refused(folder, study)


@pytest.mark.parametrize("links", OTHER_LINKS, ids=range(len(OTHER_LINKS)))
def test_so_is_every_column_of_the_links(folder, links):
    (folder / "other.csv").write_text(links)
    assert_refused(folder, {**STUDY, "network": {**STUDY["network"], "links": "other.csv"}})


def test_a_released_store_refuses_another_unit_of_time_by_name(tmp_path):
    text = (DATA / "format2.yaml").read_text().replace("../..", str(DATA / "../.."))
    (tmp_path / "a.yaml").write_text(text.replace("time_unit: hour", "time_unit: minute"))
    done = tollsweep("check", tmp_path / "a.yaml", "--resume", DATA / "format2.h5", status=2)
    assert "the time unit changed" in done.stderr and "damaged" not in done.stderr


def test_annotations_outlive_a_resume_but_not_an_overwrite(folder, tmp_path):
    store = shutil.copy(folder / "first.h5", tmp_path)
    notes = xarray.Dataset({"cost": ("year", [5.0, 6.0])}, {"year": [2030, 2040]})
    notes.to_netcdf(store, mode="a", group="appraisal", engine="h5netcdf")
    with h5py.File(store, "r+") as file:
        file.attrs["project"] = "péage"
        file["optima/a/benefit"].attrs["checked"] = [1, 2]
        file["network/names"] = ["High Street", "Bypass"]
        file["latest"] = h5py.SoftLink("/optima/a")
    more = write_study(folder / "more.yaml", **{**STUDY, "alpha": [0, 0.1, 0.2]})
    assert "warning" not in tollsweep("run", more, "-o", store, "--resume").stderr
    assert len(export(store, "baselines")) == 3
    with h5py.File(store) as file:
        assert file.attrs["project"] == "péage"
        assert list(file["latest/benefit"].attrs["checked"]) == [1, 2]
        assert list(file["network/names"].asstr()) == ["High Street", "Bypass"]
    with xarray.open_dataset(store, group="appraisal", engine="h5netcdf") as kept:
        assert kept.cost.sel(year=2040) == 6
    tollsweep("run", more, "-o", store, "--overwrite")
    with h5py.File(store) as file:
        assert "appraisal" not in file and "project" not in file.attrs
