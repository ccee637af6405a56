"""`calibrate` as a run: its ranks, its resuming, its folder and its refusals."""

import json
import shutil

import pytest

from counted import ROADS, TOWN, blurred_town, calibrate, chosen, flows_of, write_rows
from program import (
    PROGRAM,
    export,
    mpirun,
    started,
    tasks_done,
    tollsweep,
    wait_until,
    write_study,
)

QUICK = {"doubt": 0.2, "folds": 2}


def contents(store):
    files = [path for path in sorted(store.parent.rglob("*")) if path.suffix in (".csv", ".yaml")]
    tables = [tollsweep("export", store, t).stdout for t in ("calibration", "counts", "factors")]
    return [*tables, *(path.read_text() for path in files)]


def test_ranks_threads_and_a_kill_change_nothing(tmp_path):
    keys = {"model": {"flow_error": 0.01}, "calibrate": {"folds": 2, "draws": 3}}
    study, _ = blurred_town(tmp_path, 0.05, **keys)
    expected = contents(calibrate(study, "--threads", 1)[0])
    assert len(expected) == 8
    store = tmp_path / "killed/calibration.h5"
    with started(PROGRAM, "calibrate", study, "-o", store.parent, "--threads", 1):
        wait_until(lambda: tasks_done(store) > 2)
    calibrate(study, "--resume", "--threads", 2, folder="killed", launcher=mpirun(2))
    assert contents(store) == expected


def test_a_resume_adds_draws_and_refuses_other_counts(tmp_path):
    study, _ = blurred_town(tmp_path, calibrate=QUICK)
    store, _ = calibrate(study)
    assert "use --resume" in calibrate(study, status=2)[1]
    study.write_text(study.read_text().replace('"folds"', '"draws": 2, "folds"'))
    assert "2 tasks on" in calibrate(study, "--resume")[1]
    assert (store.parent / "draws/2/trips.csv").exists()
    assert "of a calibration" in tollsweep("run", study, "-o", store, "--resume", status=2).stderr
    write_rows(tmp_path / "counts.csv", "link_id count", [("C-N1", 100), ("C-S1", 200)])
    assert "the counts changed" in calibrate(study, "--resume", status=2)[1]
    assert (store.parent / "study.yaml").exists()


def test_nothing_of_the_users_is_replaced(tmp_path):
    study, _ = blurred_town(tmp_path, calibrate=QUICK)
    assert "an input of the study" in calibrate(study, "--overwrite", folder=".", status=2)[1]
    assert "this is a file" in calibrate(study, folder="counts.csv", status=2)[1]
    (tmp_path / "mine").mkdir()
    (tmp_path / "mine/index.html").write_text("mine")
    assert "would be replaced" in calibrate(study, "--overwrite", folder="mine", status=2)[1]
    written = calibrate(study)[0].with_name("study.yaml")
    (written.parent / "fitted/notes.txt").write_text("mine")
    calibrate(study, "--overwrite")
    assert (written.parent / "fitted/notes.txt").exists()
    edited = written.read_text() + "objective: welfare\n"
    written.write_text(edited)
    for flag in "--resume", "--overwrite":
        assert "has been edited" in calibrate(study, flag, status=2)[1]
    assert written.read_text() == edited


def test_the_written_study_keeps_the_users_files_and_calibrates_afresh(tmp_path):
    folder = tmp_path / "a project"
    folder.mkdir()
    study, _ = blurred_town(folder)
    for name in "links.csv", "nodes.csv", "centre.geojson":
        shutil.copy(TOWN / name, folder)
    study.write_text(
        "network: {links: links.csv, demand: prior.csv, nodes: nodes.csv, counts: counts.csv,\n"
        "          delay_alpha: 0.5, delay_beta: 4}\n"
        "alpha: 0\n"
        "calibrate: {doubt: 0.2, folds: 2, draws: 2}\n"
        "schemes:\n"
        "  - &first {name: 'null', links: {cordon: centre.geojson}, profile: [1]}\n"
        "  - {<<: *first, name: 'a: b', links: [{inside: [C, N1, S1], except: {cordon: S1}}]}\n"
        "scenarios: [{name: other, demand: truth.csv}]\n"
    )
    first = chosen(calibrate(study)[0])
    moved = folder.rename(tmp_path / "moved") / "out/study.yaml"
    flows_of(moved)
    schemes = export(moved.with_suffix(".h5"), "schemes")
    assert [row["scheme"] for row in schemes] == ["null", "a: b"]
    again, said = calibrate(moved, folder="../again")
    assert "fitted afresh" in said and chosen(again) == first


@pytest.mark.parametrize(
    "counts, section, message",
    [
        (None, {}, "study.yaml:2: network: there are no counts"),
        ("", {}, "counts.csv:1: there are no counts"),
        ("C-N1,5\nC-S1,-5", {}, "counts.csv:3:"),
        ("C-N1,5\nnowhere,5", {}, "counts.csv:3: the network has no link 'nowhere'"),
        ("C-N1,0\nC-S1,0", {}, "every count is zero"),
        ("C-N1,5", {}, "all at one site"),
        ("C-N1,5\nC-S1,5", {"folds": 3}, "calibrate.folds: 3 folds need as many sites"),
        ("C-N1,5\nC-S1,5", {"adjust": ["speed"]}, "calibrate.adjust[1]: 'speed' is not one of"),
        ("C-N1,5\nC-S1,5", {"group_by": "capacity"}, "this goes with adjust"),
        ("C-N1,5\nC-S1,5", {"doubt": 0}, "calibrate.doubt: it must be above 0"),
    ],
)
def test_bad_input_names_its_line(tmp_path, counts, section, message):
    network = {**ROADS, "demand": str(TOWN / "trips.csv")}
    if counts is not None:
        network["counts"] = "counts.csv"
        (tmp_path / "counts.csv").write_text(f"link_id,count\n{counts}\n")
    study = write_study(tmp_path / "study.yaml", network, alpha=0, calibrate=section)
    assert message in calibrate(study, status=2)[1]
    assert not (tmp_path / "out").exists()


def test_the_report_leads_with_the_held_out_error(tmp_path):
    study, _ = blurred_town(tmp_path, network={"nodes": str(TOWN / "nodes.csv")}, calibrate=QUICK)
    store, said = calibrate(study, report=True)
    page = store.with_name("index.html").read_text()
    error = chosen(store)["held_out_percent_rmse"]
    held_out = f"held out, the fit has a percent RMSE of {error:.3g}"
    assert held_out in said and held_out in page.partition("<h2")[0]
    assert "held-out flow less the count" in page
    assert len(list(store.parent.glob("calibration-*.png"))) == 3
    features = json.loads(tollsweep("export", store, "counts", "--format", "geojson").stdout)
    assert len(features["features"]) == 48
