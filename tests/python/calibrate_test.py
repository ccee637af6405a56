"""A calibration from Python, and the stores that one leaves."""

import shutil

import pandas as pd
import pytest
from pytest import approx

from counted import ROADS, TOWN, blurred_town
from package import ts
from program import DATA, column, export, tollsweep


def test_a_dict_of_frames_gives_a_study_that_outlasts_the_call(tmp_path):
    blurred_town(tmp_path)
    network = {
        **ROADS,
        "links": pd.read_csv(TOWN / "links.csv"),
        "demand": pd.read_csv(tmp_path / "prior.csv"),
        "counts": pd.read_csv(tmp_path / "counts.csv"),
    }
    study = {"network": network, "alpha": 0, "calibrate": {"doubt": 0.2, "folds": 2}}
    results = ts.calibrate(study, tmp_path / "out", quiet=True)
    assert results.table("calibration").chosen.tolist() == [1]
    assert results.figures() == ["counts", "trip ends"] and len(results.plot().axes) == 3
    with pytest.raises(ts.InputError, match="use --resume"):
        ts.calibrate({**study, "alpha": 0.1}, tmp_path / "out", quiet=True)
    assert len(list((tmp_path / "out").glob("inputs-*"))) == 1
    counts = results.table("counts").set_index("links")
    fitted = {**study, "network": {**network, "fitted": tmp_path / "out/fitted"}}
    for model in ts.Model(tmp_path / "out/study.yaml"), ts.Model(fitted):
        assert model.evaluate(0).flow[counts.index].tolist() == approx(counts.flow.tolist(), 1e-4)


def test_the_stores_of_format_6_open_whole_and_resume(tmp_path):
    (tmp_path / "out").mkdir()
    store = shutil.copy(DATA / "format6/calibration.h5", tmp_path / "out")
    assert [row["class"] for row in export(store, "counts")].count("lorries") == 2
    arguments = DATA / "format6/prior.yaml", "-o", tmp_path / "out", "--resume"
    assert "nothing to do" in tollsweep("calibrate", *arguments).stderr
    for name in "fitted/trips.csv", "fitted/links.csv", "draws/2/trips.csv":
        assert (tmp_path / "out" / name).read_text() == (DATA / "format6" / name).read_text()
    results = shutil.copy(DATA / "format6/results.h5", tmp_path)
    said = tollsweep("run", tmp_path / "out/study.yaml", "-o", results, "--resume").stderr
    assert "nothing to do" in said and len(set(column(export(results, "optima"), "benefit"))) == 6
    assert export(results, "areas") and export(results, "optima")[0]["share_of_first_best"]
