"""What a calibration finds, where the truth is known."""

import json
import math

import pytest
from pytest import approx

from counted import (
    ROADS,
    TOWN,
    blurred,
    blurred_town,
    calibrate,
    chosen,
    error_of,
    flows_of,
    town_cells,
    town_network,
    write_rows,
)
from program import CHAPTER, column, export, read_csv, tollsweep, write_study
from town import CENTRE

QUICK = {"doubt": 0.2, "folds": 3}
TREES = {"choice": "trees", "flow_error": 0.01}
CLASSES = [
    {"name": "cars", "share": 0.9, "value_of_time": {"lognormal": {"median": 15, "sigma": 0.5}}},
    {"name": "lorries", "share": 0.1, "value_of_time": 60, "pce": 2},
]
CORDON = {"name": "cordon", "links": {"cordon": CENTRE}, "optimize": {"max": 10}}


def changed(study, **keys):
    study.write_text(json.dumps({**json.loads(study.read_text()), **keys}))
    return study


def factors(store, part):
    return [row for row in export(store, "factors") if row["part"] == part]


@pytest.mark.parametrize(
    "alpha, keys",
    [
        (0, {}),
        (0.05, {"model": TREES}),
        (0, {"classes": CLASSES, "network": {"turns": str(TOWN / "turns.csv"), "elasticity": -1}}),
        (0.05, {"classes": CLASSES, "model": TREES, "network": {"no_travel_factor": 1.5}}),
    ],
)
def test_the_written_study_has_the_fitted_flows_and_is_nearer_the_truth(tmp_path, alpha, keys):
    study, truth = blurred_town(tmp_path, alpha, calibrate=QUICK, **keys)
    store, _ = calibrate(study)
    before, after = flows_of(study), flows_of(store.parent / "study.yaml")
    assert error_of(after, truth) < 0.5 * error_of(before, truth)
    counts = {("", row["links"]): row for row in export(store, "counts")}
    for name, flows in ("prior_flow", before), ("flow", after):
        assert error_of(flows, {key: float(row[name]) for key, row in counts.items()}) < 3e-3
    misses = [float(row["held_out_flow"]) - float(row["count"]) for row in counts.values()]
    mean = sum(column(counts.values(), "count")) / len(counts)
    rmse = math.sqrt(sum(miss**2 for miss in misses) / len(misses))
    assert chosen(store)["held_out_percent_rmse"] == approx(100 * rmse / mean)


@pytest.mark.parametrize(
    "alpha, model", [(0, {}), (0.3, {}), (0.3, TREES), (0.3, {"solver": "msa"})]
)
def test_counts_of_the_priors_own_flows_leave_the_table_alone(tmp_path, alpha, model):
    keys = {"alpha": alpha, "model": model, "calibrate": {"folds": 2}}
    flows = flows_of(write_study(tmp_path / "study.yaml", **keys))
    counts = [(link, flow) for (_, link), flow in flows.items()]
    network = {**CHAPTER, "counts": write_rows(tmp_path / "counts.csv", "link_id count", counts)}
    store, said = calibrate(write_study(tmp_path / "study.yaml", network, **keys))
    assert column(export(store, "calibration"), "trips_over_prior") == approx([1] * 6, abs=5e-3)
    assert "NO fit is adopted" in said and chosen(store)["doubt"] == 0
    assert flows_of(store.parent / "study.yaml") == flows


def test_a_held_out_count_changes_nothing_in_its_own_fold(tmp_path):
    study, _ = blurred_town(tmp_path, 0.05, every=1, model=TREES, calibrate=QUICK)
    before = export(calibrate(study)[0], "counts")
    counts = [(row["links"], float(row["count"])) for row in before]
    counts[5] = counts[5][0], 1.5 * counts[5][1]
    write_rows(tmp_path / "counts.csv", "link_id count", counts)
    after = export(calibrate(study, folder="other")[0], "counts")
    for old, new in zip(before, after):
        assert (old["held_out_flow"] == new["held_out_flow"]) == (old["fold"] == before[5]["fold"])
    roads = {(frozenset(row["links"].split("-")), row["fold"]) for row in before}
    assert len(roads) == len(before) / 2


def test_the_alpha_of_the_counts_is_chosen(tmp_path):
    study, _ = blurred_town(tmp_path, 0.3, every=1, model=TREES, calibrate=QUICK)
    store, _ = calibrate(changed(study, alpha=[0, 0.3]))
    assert chosen(store)["alpha"] == 0.3
    assert "\nalpha: 0.3\n" in (store.parent / "study.yaml").read_text()


@pytest.mark.parametrize("alpha", [0, 0.05])
def test_a_kind_of_link_that_is_slower_than_coded_is_found(tmp_path, alpha):
    links = read_csv(TOWN / "links.csv")
    for index, link in enumerate(links):
        link["kind"] = "=odd" if index % 4 > 1 else "even"
    header = " ".join(links[0])
    coded = write_rows(tmp_path / "coded.csv", header, [link.values() for link in links])
    for link in links:
        if link["kind"] == "=odd":
            link["free_flow_time"] = 1.3 * float(link["free_flow_time"])
    true = write_rows(tmp_path / "true.csv", header, [link.values() for link in links])
    network = town_network(tmp_path, "trips", town_cells(), links=true)
    truth = flows_of(write_study(tmp_path / "truth.yaml", network, alpha=alpha, model=TREES))
    counts = [(link, flow) for (_, link), flow in truth.items()]
    network |= {"links": coded, "counts": write_rows(tmp_path / "c.csv", "link_id count", counts)}
    section = {**QUICK, "adjust": ["free_flow_time"], "group_by": "kind"}
    study = write_study(tmp_path / "s.yaml", network, alpha=alpha, model=TREES, calibrate=section)
    store, _ = calibrate(study)
    found = {row["group"]: float(row["factor"]) for row in factors(store, "links")}
    assert found["'=odd"] / found["even"] == approx(1.3, rel=0.04)
    assert error_of(flows_of(store.parent / "study.yaml"), truth) < 0.02


def test_counts_of_one_class_move_that_class(tmp_path):
    def classes(lorries):
        tables = [[(o, d, share * t) for o, d, t in town_cells()] for share in (1, lorries)]
        return [
            {"name": name, "value_of_time": 15, "demand": town_network(tmp_path, name, t)["demand"]}
            for name, t in zip(("cars", "lorries"), tables)
        ]

    network = dict(ROADS)
    study = write_study(tmp_path / "s.yaml", network, alpha=0, classes=classes(0.15))
    flows = list(flows_of(study).items())[::2]
    counts = [(link, flow / 1.15, "cars") for (_, link), flow in flows]
    counts += [(link, 0.15 * flow / 1.15, "lorries") for (_, link), flow in flows]
    network["counts"] = write_rows(tmp_path / "counts.csv", "link_id count class", counts)
    store, _ = calibrate(changed(study, network=network, classes=classes(0.1), calibrate=QUICK))
    found = {row["class"]: float(row["factor"]) for row in factors(store, "table")}
    assert found == approx({"cars": 1, "lorries": 1.5}, rel=0.04)
    tollsweep("run", store.parent / "study.yaml", "-o", tmp_path / "run.h5")
    trips = column(export(tmp_path / "run.h5", "classes"), "trips")
    assert trips == approx(column(factors(store, "table"), "trips"))


def test_counts_by_period_move_each_period(tmp_path):
    def day(am):
        return [dict(name="am", hours=1, share=am), dict(name="pm", hours=2, share=1 - am)]

    network = town_network(tmp_path, "trips", town_cells(), demand_scale=2.5, retiming=0.05)
    truth = flows_of(write_study(tmp_path / "truth.yaml", network, alpha=0, periods=day(0.4)))
    for name in "am", "pm":
        counts = [(link, flow) for (period, link), flow in truth.items() if period == name]
        write_rows(tmp_path / f"{name}.csv", "link_id count", counts[::2])
    network["counts"] = "{period}.csv"
    study = write_study(tmp_path / "s.yaml", network, alpha=0, periods=day(0.3), calibrate=QUICK)
    store, _ = calibrate(study)
    found = {row["period"]: float(row["factor"]) for row in factors(store, "table")}
    assert found == approx({"am": 0.4 / 0.3, "pm": 0.6 / 0.7}, rel=0.03)
    assert error_of(flows_of(store.parent / "study.yaml"), truth) < 0.03
    counts = export(store, "counts")
    assert len({(row["links"], row["fold"]) for row in counts}) == len(counts) / 2
    row = max(export(store, "counts", "--period", "pm"), key=lambda row: float(row["geh"]))
    flow, count = float(row["flow"]) / 2, float(row["count"]) / 2
    assert float(row["geh"]) == approx(math.sqrt(2 * (flow - count) ** 2 / (flow + count)))


def corridor(folder, counts, header="link_id count"):
    """Trips run from 1 to 5 along links a to d. Link e is a long way round."""
    links = [(*link, 1, 1, 1000, 4) for link in zip("abcd", "1234", "2345")]
    links.append(("e", 1, 5, 99, 1, 1000, 4))
    columns = "link_id from_node to_node free_flow_time delay capacity power"
    network = {
        "links": write_rows(folder / "links.csv", columns, links),
        "demand": write_rows(folder / "trips.csv", "origin destination trips", [(1, 5, 100)]),
        "counts": write_rows(folder / "counts.csv", header, counts),
    }
    return write_study(folder / "study.yaml", network, alpha=0, calibrate={"doubt": 0.2})


def test_counts_that_no_table_could_meet_are_listed(tmp_path):
    store, said = calibrate(corridor(tmp_path, [("a", 300), ("c", 500), ("d", 310), ("e", 50)]))
    problems = {row["links"]: row["problem"] for row in export(store, "counts") if row["problem"]}
    assert problems == {
        "c": "all its vehicles pass a, where only 300 were counted",
        "e": "no route uses it",
    }
    assert "could meet 2 counts" in said and "That is far" in said


def test_a_count_weighs_by_its_error_and_may_be_a_sum(tmp_path):
    counts = [("a", 300, 300), ("b c", 400, 2), ("d", 250, 300)]
    study = corridor(tmp_path, counts, "link_id count sd")
    network = {**json.loads(study.read_text())["network"], "columns": {"error": "sd"}}
    store, _ = calibrate(changed(study, network=network))
    assert flows_of(store.parent / "study.yaml")["", "a"] == approx(200, rel=0.01)
    assert chosen(store)["trips_over_prior"] == approx(2, rel=0.01)


def test_one_mistyped_count_does_not_wreck_the_table(tmp_path):
    study, truth = blurred_town(tmp_path, calibrate=QUICK)
    counts = [(row["link_id"], float(row["count"])) for row in read_csv(tmp_path / "counts.csv")]
    busiest = max(counts, key=lambda count: count[1])
    typed = [(link, count * (10 if link == busiest[0] else 1)) for link, count in counts]
    write_rows(tmp_path / "counts.csv", "link_id count", typed)
    store, said = calibrate(study)
    assert "UNFIT" in said
    assert error_of(flows_of(store.parent / "study.yaml"), truth) < error_of(flows_of(study), truth)


def test_draws_give_the_benefit_a_range(tmp_path):
    keys = {"objective": "welfare", "schemes": [CORDON], "calibrate": {**QUICK, "draws": 8}}
    own = {"name": "growth", "demand_scale": 1.1}
    study, _ = blurred_town(tmp_path, network={"elasticity": -0.5}, scenarios=[own], **keys)
    store, _ = calibrate(study)
    results = tmp_path / "results.h5"
    said = tollsweep("run", store.parent / "study.yaml", "-o", results).stderr
    assert "(P10 to P90)" in " ".join(said.split()) and "was calibrated" not in said
    trips = {row["scenario"]: float(row["trips"]) for row in export(results, "baselines")}
    assert trips["growth"] == approx(1.1 * trips["base"])
    for draw in 1, 8:
        written = read_csv(store.parent / f"draws/{draw}/trips.csv")
        assert trips[f"calibration/{draw}"] == approx(sum(column(written, "trips")))
    risks = export(results, "risk", "--scenario", "calibration")
    (risk,) = [row for row in risks if (row["design"], row["measure"]) == ("base", "benefit")]
    assert float(risk["p10"]) < float(export(results, "optima")[0]["benefit"]) < float(risk["p90"])


def test_another_table_is_moved_by_the_same_factors_with_a_warning(tmp_path):
    study, _ = blurred_town(tmp_path, calibrate=QUICK)
    folder = calibrate(study)[0].parent
    fitted = read_csv(folder / "fitted/trips.csv")
    factor = {
        (row["origin"], row["destination"]): float(row["trips"]) / float(row["prior_trips"])
        for row in fitted
    }
    cells = blurred(town_cells(), 2)
    town_network(tmp_path, "prior", cells)
    said = tollsweep("run", folder / "study.yaml", "-o", tmp_path / "r.h5").stderr
    assert "not the one that was calibrated" in said
    trips = sum(cell[2] * factor[cell[:2]] for cell in cells)
    assert column(export(tmp_path / "r.h5", "baselines"), "trips") == approx([trips])
