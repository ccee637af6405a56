"""`Model`."""

import os
import re
import signal
import threading
import time

import numpy as np
import pytest

from package import ts
from program import CHAPTER, GRID, JOBS, ROOT, code_blocks
from town import CENTRE, METHODS, TURNS

CORDON = {"14": 0.3, "15": 0.3, "16": 0.3}


@pytest.fixture(scope="module")
def chapter():
    return ts.Model(JOBS / "table1.yaml")


def test_the_manuals_ten_lines_reach_the_toll_of_table_1(monkeypatch):
    (code,) = [block for block in code_blocks("docs/python.md", "python") if "minimize" in block]
    assert len(list(filter(None, code.splitlines()))) <= 10
    monkeypatch.chdir(ROOT)
    exec(code, found := {})
    assert found["best"].success and found["best"].x[0] == pytest.approx(0.65346, abs=2e-4)


def test_the_gradient_matches_differences(chapter):
    point = chapter.evaluate(1, CORDON)
    for link in "4", "14":
        above = chapter.evaluate(1, {**CORDON, link: CORDON.get(link, 0) + 1e-6})
        slope = (above.objective - point.objective) / 1e-6
        assert point.gradient[link] == pytest.approx(slope, rel=1e-3)
    assert point.slope == pytest.approx(point.gradient[list(CORDON)].sum())
    assert point.benefit == pytest.approx(point.objective - chapter.evaluate(1).objective)


def test_tolls_may_be_given_in_any_form_and_in_any_order_of_calls(chapter):
    first = chapter.evaluate(0.3, CORDON)
    every = first.tolls.reindex(chapter.links, fill_value=0)
    forms = [
        ({14: 0.3, np.int64(15): np.array([0.3]), 16.0: 0.3},),
        (first.tolls,),
        (every.to_numpy(),),
        (0.3, "cordon"),
        (np.array([0.3]), "cordon"),
        ([0.3] * 3, "cordon"),
    ]
    for form in forms:
        chapter.evaluate(0.3, {"4": 5})
        assert chapter.evaluate(0.3, *form).flow.equals(first.flow)


@pytest.mark.parametrize(
    "arguments, words",
    [
        ((1, {"99": 1}), "unknown link '99'"),
        ((1, {"4": -1}), "toll on link '4' is -1"),
        ((1, {"4": np.nan}), "toll on link '4' is nan"),
        ((1, {"4": "high"}), "a toll is 'high'"),
        ((1, {"4": 1, 4: 2}), "named twice"),
        ((1, 0.3), "give tolls by link id"),
        ((1, [1, 2], "cordon"), "2 tolls given for 3 links"),
        ((1, None, "cordon"), "give a level"),
        ((1, 1, "ring"), "unknown scheme 'ring'"),
        ((-1,), "alpha is -1"),
        (({"4": 1},), "alpha is {"),
    ],
)
def test_bad_arguments_are_named(chapter, arguments, words):
    with pytest.raises(ts.InputError, match=re.escape(words)):
        chapter.evaluate(*arguments)


@pytest.mark.parametrize("method", ["wardrop", "trees"])
def test_a_scheme_is_charged_and_costed_as_in_a_run(solve, method):
    area = {"links": {"touching": CENTRE}, "profile": [1.5], "toll_multiplier": {"vans": 2}}
    store = solve(
        TURNS,
        **METHODS[method],
        objective="welfare",
        classes=[{"name": name, "share": 0.5, "value_of_time": 20} for name in ("cars", "vans")],
        schemes=[
            {"name": "licence", "per": "trip", "collection_cost": {"per_payment": 0.1}, **area},
            {"name": "capped", "per": "length", "cap": 2.5, **area},
        ],
        scenarios=[{"name": "growth", "demand_scale": 1.2}],
    )
    model = ts.Model(store.with_suffix(".yaml"))
    for row in ts.open(store).table("profiles").itertuples():
        point = model.evaluate(row.alpha, row.toll, row.scheme, scenario=row.scenario)
        assert point.benefit == pytest.approx(row.benefit, rel=1e-5, abs=3 * point.benefit_error)
        assert point.revenue == pytest.approx(row.revenue, rel=2e-3)
        assert (point.benefit_error > 0) == (method == "trees")


def test_a_point_that_did_not_converge_says_so():
    model = ts.Model({"network": CHAPTER, "model": {"iterations": 1, "tolerance": 1e-15}})
    with pytest.warns(ts.TollsweepWarning, match="did not converge"):
        point = model.evaluate(0.01, {"7": 0.1})
    assert not point.converged and "NOT CONVERGED" in repr(point)


@pytest.mark.parametrize("threads", [1, 2])
def test_ctrl_c_from_another_thread_ends_a_call_and_spares_the_model(threads):
    """The other thread can only send it if the call lets go of the GIL. It would take hours."""
    study = {"network": GRID, "model": {"flow_error": 2e-5}}
    model = ts.Model(study, threads)
    sent = []

    def interrupt():
        time.sleep(0.5)
        sent.append(time.process_time())
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        model.evaluate(0.1, {"1": 1})
    assert sent and model.evaluate(0, {"1": 1}).flow.equals(
        ts.Model(study).evaluate(0, {"1": 1}).flow
    )


def test_threads_may_share_a_model(chapter):
    from concurrent.futures import ThreadPoolExecutor

    def score(level):
        return chapter.evaluate(0.3 + level // 0.5, level, "cordon").objective

    levels = np.linspace(0, 0.9, 20)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(score, levels)) == list(map(score, levels))
