"""How a study gives its periods, and what `check` says of them."""

import h5py
import numpy as np
import pytest
from pytest import approx

from days import corridor, town_day
from program import CHAPTER, column, export, tollsweep, write_study

SCHEME = {"name": "s", "links": [1], "optimize": {"max": 9}}
TRIPS = [4200, 5000, 6000]


def checked(folder, study, status=0):
    path = write_study(folder / "study.yaml", **{"alpha": 0, **study})
    done = tollsweep("check", path, status=status)
    return done.stdout + done.stderr


def changed(study, where, keys):
    if where == "study":
        return {**study, **keys}
    if where == "scheme":
        return {**study, "schemes": [{**SCHEME, **keys}]}
    if where == "scenario":
        return {**study, "scenarios": [{"name": "v", **keys}]}
    (study["network"] if where == "network" else study["periods"][1]).update(keys)
    return study


def write_omx(path, matrices):
    with h5py.File(path, "w") as file:
        file["lookup/zone"] = np.array([b"O", b"D"])
        for name, trips in matrices.items():
            file[f"data/{name}"] = np.array([[0, trips], [0, 0]], float)
    return str(path)


def test_trips_by_period_may_be_given_in_any_form(solve, tmp_path):
    day = corridor(tmp_path)
    names = [period["name"] for period in day["periods"]]
    omx = write_omx(tmp_path / "a.omx", {f"{name}_cars": n for name, n in zip(names, TRIPS)})
    (tmp_path / "all.csv").write_text("origin,destination,trips\nO,D,15200")
    (tmp_path / "wide.csv").write_text("origin,destination,peak,shoulder,day\nO,D,4200,5000,6000")
    forms = [
        ({"demand": omx, "matrix": "{period}_cars"}, [{}] * 3),
        ({"demand": omx}, [{"matrix": f"{name}_cars"} for name in names]),
        ({"demand": None}, [{"demand": str(tmp_path / f"{name}.csv")} for name in names]),
        ({"demand": str(tmp_path / "all.csv")}, [{"share": trips / 15200} for trips in TRIPS]),
        ({"demand": str(tmp_path / "wide.csv")}, [{"columns": {"trips": name}} for name in names]),
    ]
    for network, own in forms:
        network = {key: value for key, value in {**day["network"], **network}.items() if value}
        periods = [{**period, **more} for period, more in zip(day["periods"], own)]
        store = solve(network, periods=periods, alpha=0)
        assert column(export(store, "periods"), "trips") == approx(TRIPS)


def test_a_class_may_have_no_trips_in_a_period(solve, tmp_path):
    day = corridor(tmp_path, retiming=0.1)
    omx = write_omx(tmp_path / "a.omx", {"peak": 0, "shoulder": 100, "day": 300})
    classes = [
        {"name": "cars", "share": 1, "value_of_time": 15},
        {"name": "lorries", "demand": omx, "matrix": "{period}", "value_of_time": 50},
    ]
    for model in {}, {"choice": "trees"}:
        store = solve(**day, alpha=[0, 0.04], model=model, classes=classes, schemes=[SCHEME])
        trips = column(export(store, "classes", "--scheme", "s"), "trips")
        assert trips == approx([15200, 400] * 2, rel=1e-4)


def test_counts_are_of_a_period_or_of_the_day(solve, tmp_path):
    day = corridor(tmp_path)
    flows = [row for row in export(solve(**day, alpha=0), "flows") if row["link_id"] == "1"]
    for row in flows:
        count = float(row["flow"]) + 30
        (tmp_path / f"counts_{row['period']}.csv").write_text(f"link_id,count\n1,{count}")
    total = sum(column(flows, "flow")) + 90
    (tmp_path / "counts.csv").write_text(f"link_id,count\n1,{total}")
    for name, error in ("counts_{period}.csv", 30), ("counts.csv", 90):
        day["network"]["counts"] = str(tmp_path / name)
        store = solve(**day, alpha=0)
        assert column(export(store, "baselines"), "count_rmse") == approx([error])
        first, second = export(store, "links")
        assert float(first["count"]) == approx(total) and second["count"] == ""
        assert first["capacity"] == "2000"


@pytest.mark.parametrize(
    "where, keys, words",
    [
        ("period", {"name": "noon"}, "noon.csv; paths are relative to the study file (in period"),
        ("period", {"name": "peak"}, "two periods are called 'peak'"),
        ("period", {"hours": 0}, "periods['shoulder'].hours"),
        ("period", {"share": 1}, "periods['shoulder'].share: this period has trip tables"),
        ("period", {"closed": [1, 2]}, "leaves 5000 trips in period 'shoulder' with no route"),
        ("period", {"columns": {"toll": "TOLL_MD"}}, "period 'shoulder': columns.toll: no table"),
        ("network", {"demand": "peak.csv"}, "the period 'peak' has no trips of its own"),
        ("network", {"retiming": -1}, "network.retiming"),
        ("network", {"retiming": 0.1, "no_travel_factor": 2}, "with a no-travel option"),
        ("study", {"periods": []}, "periods: it is empty"),
        ("study", {"days_per_year": 0}, "days_per_year"),
        ("scheme", {"periods": ["peek"]}, "unknown period 'peek'; the study has: peak, shoulder"),
        ("scheme", {"periods": {"peak": 0}}, "this charges no period"),
        ("scheme", {"by_period": True, "profile": 1}, "a profile follows one toll level"),
        ("scenario", {"period": "night", "demand_scale": 2}, "unknown period 'night'"),
        ("scenario", {"period": "peak", "elasticity": -1}, "cannot be limited to a period"),
        ("scenario", {"demand": "peak.csv"}, "the period 'peak' has no trips of its own"),
    ],
)
def test_bad_periods_are_refused_by_name(tmp_path, where, keys, words):
    assert words in checked(tmp_path, changed(corridor(tmp_path), where, keys), status=2)


def test_other_faults_of_a_day_are_refused(tmp_path):
    omx = write_omx(tmp_path / "a.omx", {"peak": 1, "day": 1})
    said = checked(tmp_path, corridor(tmp_path, demand=omx, matrix="{period}"), status=2)
    assert "period 'shoulder': " in said and "network.matrix is 'shoulder'" in said
    day = town_day()
    said = checked(tmp_path, {**day, "periods": day["periods"][:2]}, status=2)
    assert "sum to 0.75, and must sum to 1: 'am' 0.3, 'midday' 0.45" in said
    day = corridor(tmp_path, retiming=0.1)
    said = checked(tmp_path, {**day, "model": {"choice": "monte-carlo"}}, status=2)
    assert "not the expected costs that retiming follows" in said
    search = {"max": 9, "require": [{"surplus_change": {"min": 0}, "period": "peak"}]}
    said = checked(tmp_path, changed(day, "scheme", {"optimize": search}), status=2)
    assert "their surplus is that of the day" in said
    said = checked(tmp_path, {"network": {**CHAPTER, "retiming": 0.1}}, status=2)
    assert "moves trips between periods, and the study has none" in said


def test_capacities_that_a_reader_scaled_to_a_period_are_refused(tmp_path):
    day = corridor(tmp_path)
    (gmns := tmp_path / "gmns").mkdir()
    header = "link_id,from_node_id,to_node_id,length,free_speed,capacity,lanes"
    (gmns / "link.csv").write_text(f"{header}\n1,O,D,10,60,2000,1")
    (gmns / "settings.csv").write_text(
        "demand_period_starting_hours,demand_period_ending_hours\n7,9"
    )
    day["network"] |= {"links": str(gmns / "link.csv"), "length_unit": "km", "speed_unit": "kph"}
    said = checked(tmp_path, day, status=2)
    assert "period 'peak': " in said and "scale the capacities to 2 hours" in said
    day["network"]["capacity_scale"] = 1
    assert "Period   peak: 4200 trips in 1 hour; volume / capacity 2.10" in checked(tmp_path, day)


def test_check_describes_the_day_and_warns_of_its_scale(tmp_path):
    said = checked(tmp_path, corridor(tmp_path, retiming=0.05))
    assert "Period   day: 6000 trips in 6 hours; volume / capacity 0.50, 1.01 times" in said
    kept = np.exp(-0.25)
    moved = 1 - 15200 * kept / (4200 * kept + 11000)
    assert f"A charge worth 5 minutes in 'peak' alone moves {moved:.0%} of its trips" in said
    assert " 0% of the trips have no other period" in said and "warning" not in said
    day = changed(corridor(tmp_path, retiming=0.05), "period", {"hours": 0.25, "group": "own"})
    said = checked(tmp_path, day)
    assert "32.9% of the trips have no other" in said and "'shoulder' looks out of scale" in said
    said = checked(tmp_path, corridor(tmp_path, capacity_scale=24))
    assert "the periods look out of scale" in said and "and each period by its hours" in said
