"""Made-up calibrations whose truth is known."""

import csv
import math
import random

from program import JOBS, export, read_csv, tollsweep, write_study

TOWN = JOBS / "town"
ROADS = {"links": str(TOWN / "links.csv"), "delay_alpha": 0.5, "delay_beta": 4}
ROADS["time_unit"] = "minute"


def write_rows(path, header, rows):
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([header.split(), *rows])
    return str(path)


def flows_of(study):
    """With no toll, by period and link."""
    store = study.with_suffix(".h5")
    tollsweep("run", study, "-o", store, "--overwrite")
    rows = export(store, "flows")
    return {
        (row["period"], row["link_id"]): float(row["flow"])
        for row in rows
        if (row["point"], row["scenario"]) == ("baseline", "base")
    }


def town_cells():
    """As (origin, destination, trips)."""
    return [
        (origin, destination, float(trips))
        for row in read_csv(TOWN / "trips.csv")
        for origin in list(row.values())[:1]
        for destination, trips in list(row.items())[1:]
        if trips and float(trips) > 0 and origin != destination
    ]


def blurred(cells, seed, level=0.85):
    """Lognormal errors by origin, destination and cell."""
    rng = random.Random(seed)
    zones = sorted({zone for cell in cells for zone in cell[:2]})
    starts, ends = ({zone: rng.gauss(0, 0.25) for zone in zones} for _ in range(2))
    moved = [trips * math.exp(starts[o] + ends[d] + rng.gauss(0, 0.3)) for o, d, trips in cells]
    scale = level * sum(cell[2] for cell in cells) / sum(moved)
    return [(*cell[:2], scale * trips) for cell, trips in zip(cells, moved)]


def town_network(folder, name, cells, **more):
    demand = write_rows(folder / f"{name}.csv", "origin destination trips", cells)
    return {**ROADS, "demand": demand, **more}


def blurred_town(folder, alpha=0, network=None, every=2, **keys):
    """The study of a blurred table with counts of the true one's flows, and all those flows."""
    cells, more = town_cells(), network or {}
    truth = town_network(folder, "truth", cells, **more)
    model = {key: keys[key] for key in ("model", "classes") if key in keys}
    flows = flows_of(write_study(folder / "truth.yaml", truth, alpha=alpha, **model))
    counts = [(link, round(flow)) for (_, link), flow in flows.items()][::every]
    prior = town_network(folder, "prior", blurred(cells, 1), **more)
    prior["counts"] = write_rows(folder / "counts.csv", "link_id count", counts)
    return write_study(folder / "study.yaml", prior, alpha=alpha, **keys), flows


def calibrate(study, *flags, folder="out", report=False, **options):
    """Returns the store, and what was said on one line."""
    env = None if report else {"TOLLSWEEP_PYTHON": "/nonexistent"}  # Drawing takes seconds.
    done = tollsweep("calibrate", study, "-o", study.parent / folder, *flags, env=env, **options)
    return study.parent / folder / "calibration.h5", " ".join(done.stderr.split())


def chosen(store):
    (row,) = [row for row in export(store, "calibration") if row["chosen"] == "1"]
    return {name: float(value or "nan") for name, value in row.items()}


def error_of(flows, truth):
    return sum(abs(flows[key] - truth[key]) for key in truth) / sum(truth.values())
