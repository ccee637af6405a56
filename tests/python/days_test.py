"""A day from Python, and its skims, arrays and figures."""

import shutil

import h5py
import numpy as np
import pandas as pd
import pytest
from pytest import approx

from days import CORDON, corridor, town_day, uneven_day
from package import ts
from program import DATA, JOBS, column, export, require_module, tollsweep
from town import METHODS

GIVEN = {"name": "given", "links": [1], "periods": {"peak": 1, "shoulder": 0.5}, "profile": 0}


def test_tolls_hold_all_day_or_by_period_or_by_a_schemes_schedule(tmp_path):
    model = ts.Model({**corridor(tmp_path, retiming=0.05, elasticity=-0.3), "schemes": [GIVEN]})
    assert model.periods == ["peak", "shoulder", "day"] and list(model.links) == ["1", "2"]
    point = model.evaluate(0.04, {("peak", 1): 6, ("shoulder", "1"): 3})
    assert point.benefit == approx(6433.359, rel=1e-6)
    assert point.flow.index.names == ["period", "link_id"] == point.tolls.index.names
    assert point.flow["peak"].sum() == approx(3818.32, rel=1e-5)
    for form in (6, "given"), ({1: 6}, "given"), (point.tolls,), ([6, 0, 3, 0, 0, 0],):
        assert model.evaluate(0.04, *form).flow.equals(point.flow)
    slope = point.gradient["peak", "1"] + 0.5 * point.gradient["shoulder", "1"]
    assert model.evaluate(0.04, 6, "given").slope == approx(slope)
    assert model.evaluate(0.04, {1: 1.9353}).benefit == approx(2667.658, rel=1e-6)
    for tolls, words in ({("noon", 1): 1}, "unknown period"), ({1: 1, ("day", 1): 2}, "twice"):
        with pytest.raises(ts.InputError, match=words):
            model.evaluate(0, tolls)


def test_a_periods_trips_may_be_a_data_frame(tmp_path):
    day = corridor(tmp_path)
    day["periods"][0]["demand"] = pd.DataFrame({"origin": ["O"], "destination": "D", "trips": 77})
    results = ts.run({**day, "alpha": 0}, tmp_path / "day.h5")
    assert results.table("periods", period="peak").trips.tolist() == approx([77])
    with pytest.raises(ts.InputError, match="is of the whole day"):
        results.table("baselines", period="peak")


@pytest.mark.parametrize("method", METHODS)
def test_each_periods_skims_add_up_to_its_totals(solve, tmp_path, method):
    scheme = {"name": "s", "tolls": {"BC": 1, "EF": 1}, "periods": {"am": 1, "noon": 0.5}, "cap": 3}
    day = uneven_day(tmp_path, retiming=0.05, elasticity=-0.3)
    results = ts.open(solve(**day, **METHODS[method], schemes=[scheme]))
    share = 3e-3 if method == "trees" else 1e-6
    for row in results.table("periods", scheme="s").itertuples():
        skims = results.skims("s", period=row.period)
        assert skims.trips.sum() == approx(row.trips, rel=share)
        assert (skims.trips * skims.time).sum() == approx(row.travel_time, rel=share)
        assert f"period '{row.period}'" in skims.description
    omx = tmp_path / "skims.omx"
    assert "name a period" in tollsweep("skims", results.path, "-o", omx, status=2).stderr
    tollsweep("skims", results.path, "-o", omx, "--scheme", "s", "--period", "noon")
    with h5py.File(omx) as file:
        zones = [zone.decode() for zone in next(iter(file["lookup"].values()))]
        assert file["data/toll_cars"][zones.index("B"), zones.index("C")] == approx(0.5, rel=0.01)


def test_a_store_of_format_5_opens_whole_and_resumes(tmp_path):
    store = shutil.copy(DATA / "format5.h5", tmp_path)
    tables = "optima", "periods", "flows", "tolls", "zones", "requirements", "designs"
    before = [export(store, table) for table in tables]
    assert all(before) and "0 tasks" not in tollsweep("status", store).stdout
    tollsweep("run", DATA / "format5.yaml", "-o", store, "--resume")
    assert [export(store, table) for table in tables] == before
    tollsweep("run", DATA / "format5.yaml", "-o", fresh := tmp_path / "fresh.h5")
    assert column(export(fresh, "optima"), "benefit") == approx(column(before[0], "benefit"), 1e-4)
    text = (DATA / "format5.yaml").read_text().replace("../..", str(DATA.parents[1]))
    for old, new, words in [
        ("hours: 6", "hours: 5", "the periods changed"),
        ("retiming: 0.05", "retiming: 0.06", "the retiming changed"),
        ("midday: 0.5", "midday: 0.6", "scheme 'schedule' changed"),
    ]:
        (tmp_path / "other.yaml").write_text(text.replace(old, new))
        done = tollsweep("run", tmp_path / "other.yaml", "-o", store, "--resume", status=2)
        assert words in done.stderr


def test_arrays_have_a_dimension_for_the_period_and_the_network_stands_once():
    xarray = require_module("xarray")
    store = DATA / "format5.h5"
    with xarray.open_dataset(store, group="optima/free") as optima:
        assert optima.flow.dims == ("alpha", "link_set", "period", "link")
        rows = export(store, "tolls", "--scheme", "free", "--scenario", "base")
        assert optima.tolls.values.ravel().tolist() == column(rows, "toll")
        assert optima.period_trips.sum("period").values == approx(optima.trips.values)
    with h5py.File(store) as file:
        assert file.attrs["format_version"] == 5 and file["network/delay"].shape == (96,)
        assert "delay" not in file["network/periods"]
        assert np.isinf(file["network/periods/free_flow_time"][:]).sum(axis=1).tolist() == [0, 1, 0]


def test_the_report_draws_the_day_and_offers_each_periods_map(solve, tmp_path):
    day = town_day(retiming=0.05, elasticity=-0.3, nodes=str(JOBS / "town/nodes.csv"))
    day["periods"] = [{**day["periods"][0], "name": "<am> $1$"}, *day["periods"][1:]]
    scheme = {**CORDON, "by_period": True, "optimize": {"max": 20}}
    results = ts.open(solve(**day, alpha=0, schemes=[scheme]))
    rows = results.table("periods", scheme="s")
    tolls, trips = results.plot("s", "schedule").axes
    assert tolls.patches[0].get_data().values == approx(rows.toll)
    assert trips.patches[1].get_data().values * [2, 6, 2] == approx(rows.trips)
    assert results.plot("s", "flow changes", period="pm").texts[0].get_text().endswith("in pm")
    page = results.report(tmp_path / "report").read_text()
    assert page.count('<select aria-label="period"><option selected>&lt;am&gt; $1$') == 2
    assert "move to another period" in page and "<am>" not in page
