"""Calibrations of real networks. Each takes a minute or more."""

import random

from counted import blurred, calibrate, chosen, error_of, flows_of, write_rows
from program import export, shared, slow, tntp, tollsweep, write_study

pytestmark = slow


def published_cells(name):
    blocks = open(shared(f"public/tntp/{name}_trips.tntp")).read().split("Origin")[1:]
    return [
        (origin, destination.strip(), float(trips))
        for origin, rest in (block.split(maxsplit=1) for block in blocks if ":" in block)
        for destination, trips in (cell.split(":") for cell in rest.split(";") if ":" in cell)
        if float(trips) > 0 and destination.strip() != origin
    ]


def blurred_network(folder, name, flows, seed, **more):
    """With counts on 15% of the busy links, which have 5% of noise. Also returns those links."""
    rng = random.Random(-seed)
    mean = sum(flows.values()) / len(flows)
    busy = [link for link, flow in flows.items() if flow > 0.1 * mean]
    counted = rng.sample(busy, round(0.15 * len(busy)))
    counts = [(link[1], round(flows[link] * rng.gauss(1, 0.05))) for link in counted]
    cells = blurred(published_cells(name), seed)
    more["demand"] = write_rows(folder / "prior.csv", "origin destination trips", cells)
    more["counts"] = write_rows(folder / "counts.csv", "link_id count", counts)
    return tntp(name, **more), counted


def test_blurred_chicago_comes_far_nearer_on_links_with_no_count(tmp_path):
    truth = flows_of(write_study(tmp_path / "truth.yaml", tntp("ChicagoSketch"), alpha=0.04))
    network, counted = blurred_network(tmp_path, "ChicagoSketch", truth, 1)
    study = write_study(tmp_path / "s.yaml", network, alpha=0.04, calibrate={"folds": 3})
    after = flows_of(calibrate(study)[0].with_name("study.yaml"))
    unseen = {link: flow for link, flow in truth.items() if link not in counted}
    assert error_of(after, unseen) < 0.6 * error_of(flows_of(study), unseen)


def real_network(name, **more):
    return {key: shared(f"public/{name}/{key}.csv") for key in ("links", "demand", "counts")} | more


def test_roanoke_is_predicted_as_well_as_its_agencys_model_fits_it(tmp_path):
    network = real_network("roanoke", through_zones=False)
    section = {"adjust": ["demand", "free_flow_time", "capacity"], "group_by": "link_type"}
    section["doubt"] = 0.1
    store, _ = calibrate(write_study(tmp_path / "s.yaml", network, alpha=0, calibrate=section))
    assert chosen(store)["held_out_percent_rmse"] <= 35.6


def test_fresno_is_predicted_better_and_still_called_unfit(tmp_path):
    store, said = calibrate(write_study(tmp_path / "s.yaml", real_network("fresno"), alpha=0))
    assert chosen(store)["held_out_percent_rmse"] <= 50 and "UNFIT" in said


def test_the_draws_hold_the_true_benefit_about_four_times_in_five(tmp_path):
    scheme = {"name": "a", "links": {"cordon": [10, 16, 17]}, "optimize": {"max": 30}}
    keys = {"alpha": 0, "objective": "welfare", "schemes": [scheme]}
    true_study = write_study(tmp_path / "truth.yaml", tntp("SiouxFalls", elasticity=-0.3), **keys)
    flows = flows_of(true_study)
    benefit = float(export(true_study.with_suffix(".h5"), "optima")[0]["benefit"])
    held = 0
    for seed in range(1, 21):
        network, _ = blurred_network(tmp_path, "SiouxFalls", flows, seed, elasticity=-0.3)
        study = write_study(tmp_path / "s.yaml", network, calibrate={"draws": 16}, **keys)
        written = calibrate(study, "--overwrite")[0].with_name("study.yaml")
        tollsweep("run", written, "-o", tmp_path / "r.h5", "--overwrite")
        risks = {(r["design"], r["measure"]): r for r in export(tmp_path / "r.h5", "risk")}
        risk = risks["own", "benefit"]
        held += float(risk["p10"]) <= benefit <= float(risk["p90"])
    assert 13 <= held <= 19
