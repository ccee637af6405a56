"""The study that the manual recommends: elastic demand, and a spread of values of time."""

from __future__ import annotations

import json
from typing import Any

from harness import Bench, Run, Study, tell
from town import CENTRE, TURNS

SPREAD = {"lognormal": {"median": 15, "sigma": 0.6}}
BOX = [[680000, 1890000], [730000, 1890000], [730000, 1950000], [680000, 1950000]]


def _classes(value_of_time: Any, lorries_value: float = 60) -> list[dict[str, Any]]:
    lorries = {"share": 0.1, "value_of_time": lorries_value, "pce": 2, "toll_multiplier": 2}
    cars = {"share": 0.9, "value_of_time": value_of_time}
    return [{"name": "cars", **cars}, {"name": "lorries", **lorries}]


def _study(network: dict[str, Any], alpha: float, classes: list[Any], **scheme: Any) -> Study:
    return {
        "network": {"time_unit": "minute", **network},
        "alpha": alpha,
        "objective": "welfare",
        "classes": classes,
        "schemes": [{"name": "a", **scheme}],
    }


def tutorial_study(bench: Bench, alpha: float, cars: Any = SPREAD, **scheme: Any) -> Study:
    network = bench.tntp("ChicagoSketch")
    nodes = network["links"].replace("_net.", "_node.")
    centre = bench.folder / "centre.geojson"
    centre.write_text(json.dumps({"type": "Polygon", "coordinates": [BOX + BOX[:1]]}))
    scheme = {"links": {"cordon": str(centre)}, "optimize": {"max": 2}, **scheme}
    return _study({**network, "nodes": nodes, "elasticity": -0.3}, alpha, _classes(cars), **scheme)


def florida_morning(bench: Bench, alpha: float, cars: Any = SPREAD) -> Study:
    folder = (bench.data / "public/south_florida").resolve(strict=True)
    network = {"links": str(folder / "links.csv"), "demand": str(folder / "trips.omx")}
    lorries = {"matrix": "am_lorries", "value_of_time": 60, "pce": 2, "toll_multiplier": 3}
    return _study(
        dict(network, matrix="am_cars", capacity_scale=2, through_zones=False, elasticity=-0.3),
        alpha,
        [{"name": "cars", "share": 1, "value_of_time": cars}, {"name": "lorries", **lorries}],
        links={"where": {"link_type": 11}},
        per="length",
        optimize={"max": 1},
    )


def town_study(alpha: float, classes: list[Any], **scheme: Any) -> Study:
    scheme = {"links": {"cordon": CENTRE}, "optimize": {"max": 10}, **scheme}
    return _study({**TURNS, "elasticity": -0.4}, alpha, classes, **scheme)


def cost(run: Run) -> str:
    return f"{run.seconds:.3g} s, {run.megabytes:.0f} MB"


def gain(run: Run) -> str:
    row = run.rows("optima")[-1]
    error = f" ± {float(row['benefit_error']):,.0f}" if row["benefit_error"] else ""
    return f"gains {float(row['benefit']):,.0f}{error}"


def tell_ratio(what: str, run: Run, other: Run, more: str = "") -> None:
    ratio = f"{run.seconds / other.seconds:.2f} times"
    tell(what, f"{ratio} ({cost(run)} against {cost(other)}){more and '; '}{more}")


def tutorial(bench: Bench) -> None:
    curve = {"from": 0, "to": 2, "points": 11}
    cases: dict[str, Study] = {"best toll": {}, "best toll and curve": {"profile": curve}}
    for what, scheme in cases.items():
        wardrop, probit = (bench.run(tutorial_study(bench, alpha, **scheme)) for alpha in (0, 0.04))
        gains = f"{gain(wardrop)} and {gain(probit)}"
        tell_ratio(f"The tutorial's {what}, alpha 0 against 0.04", wardrop, probit, gains)


def several_tolls(bench: Bench) -> None:
    level = bench.run(tutorial_study(bench, 0.04))
    cases: dict[str, Study] = {
        "30 separate tolls": {"toll": "independent"},
        "best three gates": {"toll": "best", "count": 3},
    }
    for what, scheme in cases.items():
        run = bench.run(tutorial_study(bench, 0.04, **scheme))
        tell_ratio(f"The tutorial's {what} against one level", run, level, gain(run))


def _tell_elastic(bench: Bench, what: str, study: Study) -> None:
    fixed = {**study, "network": {**study["network"], "elasticity": 0}}
    tell_ratio(f"Elastic against fixed at alpha 0, {what}", bench.run(study), bench.run(fixed))


def elastic(bench: Bench) -> None:
    """With one value of time for each class."""
    _tell_elastic(bench, "the tutorial's best toll", tutorial_study(bench, 0, 18))
    _tell_elastic(bench, "South Florida's best toll", florida_morning(bench, 0, 18))
    flows = bench.run(bench.wardrop("GoldCoast", 1e-4)).rows("flows")
    busiest = [row["link_id"] for row in sorted(flows, key=lambda row: -float(row["flow"]))[:20]]
    network: Study = {**bench.tntp("GoldCoast"), "elasticity": -0.3}
    cars = [{"name": "cars", "value_of_time": 18}]
    point = _study(network, 0, cars, links=busiest, profile=[0.5])
    _tell_elastic(bench, "one toll on Gold Coast's 20 busiest links", point)


def florida(bench: Bench) -> None:
    study = florida_morning(bench, 0.05)
    ours = bench.run(study)
    tell("South Florida's best toll, alpha 0.05", f"{cost(ours)}; {gain(ours)}")
    if bench.earlier:
        theirs = bench.run(study, program=bench.earlier)
        tell_ratio("The other build against that", theirs, ours, gain(theirs))


def town(bench: Bench) -> None:
    spread, cars = _classes(SPREAD, 50), [{"name": "cars", "value_of_time": 15}]
    level = bench.fastest({**town_study(0.05, spread), "model": {"choice": "trees"}})
    radials = {"links": {"where": {"link_type": "radial"}}, "optimize": {"max": 1.5}}
    floor = {"max": 10, "require": [{"revenue_change": {"min": 22000}}]}
    cases: list[tuple[str, list[Any], dict[str, Any]]] = [
        ("one level", spread, {}),
        ("8 tolls with one value of time", cars, {"toll": "independent"}),
        ("8 tolls", spread, {"toll": "independent"}),
        ("targets", spread, {**radials, "toll": "target", "target": {"volume_capacity": 0.8}}),
        ("a revenue floor", spread, {"optimize": floor}),
    ]
    for what, classes, scheme in cases:
        for alpha in 0, 0.05:
            run = bench.run(town_study(alpha, classes, **scheme))
            tell_ratio(f"The town, {what}, alpha {alpha}, against one level on trees", run, level)
