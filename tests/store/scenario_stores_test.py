"""Stores with scenarios, through resumes, kills and any count of ranks."""

import shutil

import h5py
import pytest

from program import (
    DATA,
    GRID,
    JOBS,
    PROGRAM,
    TABLES,
    column,
    export,
    kill_session,
    mpirun,
    read_csv,
    started,
    tasks_done,
    tollsweep,
    wait_until,
    write_study,
)

GRID_OF = {"name": "grid", "capacity_scale": [0.9, 1.2]}
RISK = {"name": "risk", "samples": 3, "demand_scale": {"uniform": [0.8, 1.2]}}


def exports(store):
    tables = (*TABLES, "scenarios", "outcomes", "risk", "influence", "designs")
    return [tollsweep("export", store, table).stdout for table in tables]


def study_on_trees(path, scenarios, robust=True):
    links = [row["link_id"] for row in read_csv(GRID["links"])[10:12]]
    search = {"max": 6, "robust": robust}
    schemes = [
        {"name": "one", "links": links, "profile": [0, 2, 4], "optimize": search},
        {"name": "two", "links": links, "toll": "independent", "optimize": {"max": 6, "starts": 1}},
    ]
    model = {"flow_error": 0.02}
    return write_study(path, GRID, alpha=0.05, model=model, schemes=schemes, scenarios=scenarios)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    folder = tmp_path_factory.mktemp("scenarios")
    study = study_on_trees(folder / "whole.yaml", [GRID_OF, RISK])
    tollsweep("run", study, "-o", folder / "whole.h5")
    return study, exports(folder / "whole.h5")


def test_ranks_and_a_kill_change_nothing(whole, tmp_path):
    study, expected = whole
    store = tmp_path / "killed.h5"
    spare = {"OMPI_MCA_btl_vader_backing_directory": str(tmp_path), "TMPDIR": str(tmp_path)}
    with started(*mpirun(2), PROGRAM, "run", study, "-o", store, env=spare) as job:
        wait_until(lambda: tasks_done(store) > 10)
        kill_session(job.pid)
    tollsweep("export", store, "influence")
    tollsweep("run", study, "-o", store, "--resume", launcher=mpirun(3))
    assert exports(store) == expected


def test_a_resume_solves_only_what_was_added(whole, tmp_path):
    study, expected = whole
    store = tmp_path / "grown.h5"
    smaller = [{**RISK, "samples": 2}, {**GRID_OF, "capacity_scale": [1.2]}]
    for scenarios, robust in ([], False), (smaller, False), (smaller, True):
        tollsweep(
            "run", study_on_trees(tmp_path / "s.yaml", scenarios, robust), "-o", store, "--resume"
        )
    before = len(export(store, "timings"))
    tollsweep("run", study, "-o", store, "--resume")
    added = [row["task"] for row in export(store, "timings")[before:]]
    new = ("in scenario 'grid/1'", "in scenario 'risk/3'")
    assert all(
        task.endswith(new) or task.startswith(("robust cand", "robust design")) for task in added
    )
    assert exports(store) == expected


@pytest.mark.parametrize(
    "scenarios, lost",
    [
        ([RISK], "grid/1"),
        ([GRID_OF, {**RISK, "samples": 2}], "risk/3"),
        ([GRID_OF, {**RISK, "demand_scale": {"uniform": [0.7, 1.2]}}], "risk/1"),
        ([{**GRID_OF, "links": {"from": 1, "to": 2}}, RISK], "grid/1"),
    ],
)
def test_a_resume_that_would_lose_a_scenario_is_refused(whole, tmp_path, scenarios, lost):
    study = study_on_trees(tmp_path / "s.yaml", scenarios)
    said = tollsweep("check", study, "--resume", whole[0].with_suffix(".h5"), status=2).stderr
    assert f"scenario '{lost}' changed or was removed" in said


@pytest.mark.parametrize("name", ["format1", "format2"])
def test_a_released_store_takes_scenarios(tmp_path, name):
    (tmp_path / "jobs").symlink_to(JOBS)
    folder = shutil.copytree(DATA / "grid", tmp_path / "tests/data/grid").parent
    store = shutil.copy(DATA / f"{name}.h5", tmp_path)
    before = export(store, "optima")
    more = "scenarios: [{name: growth, demand_scale: 1.1}]\n"
    (folder / "s.yaml").write_text((DATA / f"{name}.yaml").read_text() + more)
    tollsweep("run", folder / "s.yaml", "-o", store, "--resume")
    assert export(store, "optima", "--scenario", "base") == before
    assert len(export(store, "optima", "--scenario", "growth")) == len(before)


def test_a_store_of_format_3_opens_whole_and_resumes(tmp_path):
    store = shutil.copy(DATA / "format3.h5", tmp_path)
    with h5py.File(store) as file:
        assert file.attrs["format_version"] == 3
        sets = (file[f"scenarios/{name}/outcomes/gates/benefit"] for name in ("all travel", "risk"))
        stored = [value for array in sets for value in array[:].ravel()]
    assert column(export(store, "outcomes")[2:], "benefit") == stored
    said = tollsweep("run", DATA / "format3.yaml", "-o", store, "--resume").stderr
    assert "nothing to do" in said


def test_a_store_of_format_4_with_a_brief_opens_whole_and_resumes(tmp_path):
    store = shutil.copy(DATA / "format4_brief.h5", tmp_path)
    with h5py.File(store) as file:
        assert file.attrs["format_version"] == 4
        names = "floor", "gate", "apart", "points"
        stored = [value for name in names for value in file[f"optima/{name}/benefit"][:].ravel()]
        price = file["optima/floor/requirement_shadow_price"][:].item()
    optima = export(store, "optima", "--scenario", "base")
    assert column(optima, "benefit") == stored
    assert {row["requirements_cost"] for row in optima} == {""}
    assert float(export(store, "requirements")[0]["shadow_price"]) == price
    said = tollsweep("run", DATA / "format4_brief.yaml", "-o", store, "--resume").stderr
    assert "nothing to do" in said and "2.043 a unit" in said


def test_a_killed_store_of_format_4_keeps_its_results_and_finishes(tmp_path):
    store = shutil.copy(DATA / "format4_killed.h5", tmp_path)
    before = export(store, "optima")
    said = tollsweep("run", DATA / "format4_killed.yaml", "-o", store, "--resume").stderr
    after = export(store, "optima")
    assert "resuming after 10" in said and before and all(row in after for row in before)
    new = [row for row in after if row not in before and row["scheme"] in ("floor", "points")]
    assert len(after) == 30 and new and all(row["requirements_cost"] for row in new)
