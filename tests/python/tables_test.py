"""`open`, `table`, `plot` and `report`."""

import csv
import io
import json
import subprocess
import sys
import warnings

import numpy as np
import pytest

from package import WITH_PACKAGE, ts
from program import CHAPTER, DATA, JOBS, require_module, tollsweep
from town import small_network

TEXTS = set(
    "scheme links link_id from_node to_node via_node from_link to_link node_id zone origin "
    "destination class scenario set point".split()
)
MAPPED = {**CHAPTER, "nodes": str(JOBS / "sumalee2006/nodes.csv")}


def opened(store):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ts.TollsweepWarning)
        return ts.open(store)


def assert_equals_export(frame, store, table, *flags, printed=None):
    printed = printed or tollsweep("export", store, table, *flags).stdout
    reader = csv.DictReader(io.StringIO(printed))
    header, rows = reader.fieldnames, list(reader)
    assert list(frame.columns) == header and len(frame) == len(rows)
    for name in header:
        texts = [row[name] for row in rows]
        if frame[name].dtype.kind in "fi":
            assert name not in TEXTS
            np.testing.assert_array_equal(frame[name], [float(text or "nan") for text in texts])
        else:
            assert list(frame[name]) == texts


def assert_all_equal_exports(store):
    """Returns the names of the tables that have rows."""
    results, filled = opened(store), set()
    for table in results.tables:
        done = tollsweep("export", store, table, status=None)
        if done.returncode != 0:
            with pytest.raises(ts.InputError) as error:
                results.table(table)
            assert f"error: {error.value}\n" in done.stderr
            continue
        assert_equals_export(results.table(table), store, table, printed=done.stdout)
        filled |= {table} if len(results.table(table)) else set()
    return filled


def test_every_table_equals_its_export_in_every_released_store(solve, tmp_path):
    stores = sorted(DATA.glob("format*.h5")) + sorted(DATA.glob("format*/*.h5"))
    assert len(stores) >= 7
    floor = {"max": 1, "require": [{"revenue_change": {"min": 100}}]}
    schemes = [
        {"name": "a", "links": [4], "optimize": floor},
        {"name": "overflows", "tolls": {4: 1e308}},
    ]
    (tmp_path / "captive.csv").write_text("origin,destination,trips\n1,2,100\n")
    stores.append(solve({**CHAPTER, "demand": "captive.csv"}, alpha=1, schemes=schemes, status=1))
    filled = set().union(*map(assert_all_equal_exports, stores))
    assert filled == set(opened(stores[0]).tables)


def test_ids_that_look_like_numbers_or_formulas_stay_text(solve, tmp_path):
    links = ["007 01 1e1 1 0.01", "1e3 01 1e1 2 0.01", "=A1 1e1 01 1 0", "7 1e1 01 2 0"]
    scheme = {"name": "1e3", "links": ["007"], "optimize": {"max": 2}}
    store = solve(small_network(tmp_path, links, ["01 1e1 500"]), alpha=0.1, schemes=[scheme])
    results = ts.open(store)
    assert list(results.table("links")["link_id"]) == ["007", "1e3", "=A1", "7"]
    assert results.table("optima")[["scheme", "links"]].values.tolist() == [["1e3", "007"]]
    assert list(results.table("zones")["zone"]) == ["01"]
    assert list(ts.Model(store.with_suffix(".yaml")).evaluate(0.1).flow.index)[:2] == ["007", "1e3"]


def test_a_table_is_narrowed_as_an_export_is():
    store = DATA / "format3.h5"
    results = opened(store)
    scheme, alpha = results.schemes[0], results.alphas[0]
    chosen = results.table("scenarios")["set"].iloc[-1]
    frame = results.table(
        "optima", scheme=scheme, alpha=np.array([alpha]), scenario=["base", chosen]
    )
    flags = "--scheme", scheme, "--alpha", str(alpha), "--scenario", "base", "--scenario", chosen
    assert_equals_export(frame, store, "optima", *flags)
    assert 0 < len(frame) < len(results.table("optima"))
    for wish, words in ({"scheme": "x"}, "none called 'x'"), ({"alpha": []}, "alpha is empty"):
        with pytest.raises(ts.InputError, match=words):
            results.table("optima", **wish)


def test_a_partial_store_warns_and_shows_it():
    with pytest.warns(ts.TollsweepWarning, match="partial") as caught:
        results = ts.open(DATA / "format2_killed.h5")
    assert caught[0].filename == __file__
    assert not results.complete and "PARTIAL" in repr(results)
    with pytest.raises(ts.InputError, match="absent.h5"):
        ts.open("absent.h5")


def test_geometry_is_that_of_the_geojson_export(solve):
    geopandas = require_module("geopandas")
    store = solve(
        MAPPED, alpha=1, schemes=[{"name": "a", "links": [14, 15], "optimize": {"max": 1}}]
    )
    for table in "flows", "optima":
        frame = ts.open(store).table(table, scheme="a", geometry=True)
        drawn = tollsweep("export", store, table, "--scheme", "a", "--format", "geojson").stdout
        assert isinstance(frame, geopandas.GeoDataFrame) and len(frame) > 0
        assert [feature["geometry"] for feature in json.loads(frame.to_json())["features"]] == [
            feature["geometry"] for feature in json.loads(drawn)["features"]
        ]
    with pytest.raises(ts.InputError, match="table of links"):
        ts.open(store).table("zones", geometry=True)


def test_only_geometry_needs_geopandas(solve):
    code = (
        "import sys; sys.modules['geopandas'] = sys.modules['shapely'] = None; import tollsweep;"
        "results = tollsweep.open(sys.argv[1]); print(len(results.table('flows')));"
        "results.table('flows', geometry=True)"
    )
    done = subprocess.run(
        [sys.executable, "-c", code, solve(MAPPED, alpha=1)],
        env=WITH_PACKAGE,
        capture_output=True,
        text=True,
    )
    assert done.stdout == "18\n" and "geometry=True needs geopandas" in done.stderr


@pytest.fixture
def drawn(solve):
    search = {"profile": {"from": 0, "to": 1, "points": 11}, "optimize": {"max": 1}}
    schemes = [
        {"name": "centre", "links": [14, 15, 16], **search},
        {"name": "single", "links": [4, 7], "toll": "each", **search},
    ]
    return ts.open(solve(MAPPED, alpha=[0.3, 1], schemes=schemes))


def test_a_plot_shows_the_tables_numbers_and_leaves_the_callers_style_alone(drawn):
    import matplotlib

    style = dict(matplotlib.rcParams)
    figure = drawn.plot("centre", alpha=1)
    curve = drawn.table("profiles", scheme="centre", alpha=1)
    assert isinstance(figure, matplotlib.figure.Figure) and figure._repr_png_()[1:4] == b"PNG"
    np.testing.assert_array_equal(
        figure.axes[0].lines[0].get_xydata(), curve[["toll", "objective"]]
    )
    curve = drawn.table("profiles", scheme="single", alpha=0.3).query("links == '7'")
    line = drawn.plot("single", link=7).axes[0].lines[0]
    np.testing.assert_array_equal(line.get_ydata(), curve["objective"])
    labels = {text.get_text() for text in drawn.plot(figure="congestion", alpha=0.3).axes[0].texts}
    assert labels == set(drawn.table("links")["link_id"])
    for scheme in drawn.schemes:
        assert all(drawn.plot(scheme, figure).axes for figure in drawn.figures(scheme))
    assert dict(matplotlib.rcParams) == style
    for wish, words in (("x",), "has: centre, single"), (("centre", "pie"), "it has: curves"):
        with pytest.raises(ts.InputError, match=words):
            drawn.plot(*wish)


def test_labels_leave_each_other_room(solve):
    town = {name: str(JOBS / f"town/{name}.csv") for name in ("links", "nodes")}
    network = {**town, "demand": str(JOBS / "town/trips.csv"), "delay_alpha": 1, "delay_beta": 4}
    figure = opened(solve(network, alpha=0)).plot(figure="congestion")
    figure.draw_without_rendering()
    boxes = [text.get_window_extent().padded(-1) for text in figure.axes[0].texts]
    assert len(boxes) > 60 and all(box.count_overlaps(boxes) == 1 for box in boxes)


def test_a_scheme_with_no_curve_and_no_map_still_has_a_plot(solve):
    results = ts.open(
        solve(alpha=[0, 1], schemes=[{"name": "a", "links": [4], "optimize": {"max": 1}}])
    )
    heights = [bar.get_height() for bar in results.plot("a").axes[0].patches]
    assert heights == list(results.table("optima")["toll"])


def test_the_report_is_the_commands(solve, tmp_path):
    drawn = ts.open(
        solve(MAPPED, alpha=1, schemes=[{"name": "a", "links": [4], "profile": [0, 1]}])
    )
    page = drawn.report(tmp_path / "ours")
    tollsweep(
        "report", drawn.path, "-o", tmp_path / "theirs", env={"TOLLSWEEP_PYTHON": sys.executable}
    )
    assert page.read_text() == (tmp_path / "theirs/index.html").read_text()
    assert {path.name for path in page.parent.iterdir()} == {
        path.name for path in (tmp_path / "theirs").iterdir()
    }


@pytest.mark.parametrize("first", ["", "tollsweep.open(store)"])
def test_other_hdf5_readers_may_hold_the_store_in_the_same_process(first):
    code = f"""
import sys, tollsweep
store = sys.argv[1]
{first}
import h5py, xarray
with h5py.File(store) as file, xarray.open_dataset(store, group="baselines") as arrays:
    theirs = list(arrays.objective.values), file.attrs["tollsweep_version"]
    ours = list(tollsweep.open(store).table("baselines").objective)
    assert theirs == (ours, file.attrs["tollsweep_version"])
"""
    subprocess.run([sys.executable, "-c", code, DATA / "format2.h5"], env=WITH_PACKAGE, check=True)
