"""What turn rules, charges by the trip, targets and ties cost, beside a study without them."""

from __future__ import annotations

from harness import Bench, Study, tell
from launch import CORDONS, PROGRAM

POINTS = 17
# The benchmark's cordon, and a far larger area round it.
AREAS = {"small": CORDONS["ChicagoSketch"][0], "large": list(range(480, 510))}
RULES: dict[str, Study] = {"per: trip": {"per": "trip"}, "a cap of two tolls": {"cap": 8}}


def _curve_seconds(bench: Bench, study: Study) -> float:
    """Without the no-toll solve, but with whatever a rule's model takes to set up."""
    return min(bench.run(study).column("timings", "seconds")[-1] for _ in range(3))


def trip_charges(bench: Bench) -> None:
    for alpha in 0, 0.05:
        for size, nodes in AREAS.items():
            study = bench.curve("ChicagoSketch", alpha)
            profile = {"from": 0, "to": 4, "points": POINTS}
            scheme = {"name": "area", "links": {"touching": nodes}, "profile": profile}
            plain = _curve_seconds(bench, {**study, "schemes": [scheme]})
            for name, rule in RULES.items():
                seconds = _curve_seconds(bench, {**study, "schemes": [{**scheme, **rule}]})
                tell(
                    f"Alpha {alpha}, a curve point with {name}, {size} area of ChicagoSketch",
                    f"{seconds / plain:.2f} times a plain toll's ({seconds / POINTS:.2g} s)",
                )


def turns(bench: Bench) -> None:
    table = str((bench.data / "reference/barcelona_turns.csv").resolve(strict=True))
    for alpha in 0, 0.05:
        curve = bench.curve("Barcelona", alpha)
        curve["schemes"][0]["profile"]["points"] = POINTS
        for work, study in ("no toll", {**curve, "schemes": []}), ("a curve", curve):
            ruled = {**study, "network": {**study["network"], "turns": table}}
            plain, seconds = (bench.fastest(each).task_seconds() for each in (study, ruled))
            tell(
                f"Alpha {alpha}, {work}, Barcelona with its turn table",
                f"{seconds / plain:.2f} times that without ({seconds:.2g} s)",
            )


def targets(bench: Bench) -> None:
    scheme = {
        "name": "freeways",
        "links": {"where": {"link_type": 2}},
        "toll": "target",
        "target": {"volume_capacity": 1},
        "optimize": {"max": 20},
    }
    for alpha in 0, 0.05:
        study = {"network": bench.tntp("ChicagoSketch"), "alpha": alpha}
        plain = bench.fastest(study).task_seconds()
        seconds = bench.fastest({**study, "schemes": [scheme]}).column("timings", "seconds")[-1]
        tell(
            f"Alpha {alpha}, target tolls on the 358 freeway links of ChicagoSketch",
            f"{seconds / plain:.1f} no-toll solves ({seconds:.2g} s)",
        )


def ties(bench: Bench) -> None:
    """At alpha 0, against an earlier build where one is given."""
    plain: list[Study] = [
        {"name": str(value), "share": share, "value_of_time": value}
        for share, value in ((0.5, 8), (0.3, 15), (0.2, 40))
    ]
    with_pce = [*plain[:2], {**plain[2], "pce": 2}]
    kinds: dict[str, list[Study]] = {
        "one class": [{**plain[1], "share": 1}],
        "three values of time": plain,
        "three with pce": with_pce,
        "three with external costs": [
            {**users, "external_cost": cost} for users, cost in zip(with_pce, (0.02, 0.05, 0.3))
        ],
    }
    for name in "SiouxFalls", "Barcelona", "ChicagoSketch":
        curve, optimum = bench.curve(name, 0), bench.optimum(name, 0)
        top = CORDONS[name][1] / 4  # In money.
        curve["schemes"][0]["profile"].update(to=top, points=POINTS)
        optimum["schemes"][0]["optimize"]["max"] = top
        for work, study in ("a curve", curve), ("an optimum", optimum):
            study["network"]["time_unit"] = "minute"
            times = []
            for kind, classes in kinds.items():
                runs = [
                    bench.run({**study, "classes": classes}, program=program).task_seconds()
                    for _ in range(2 if name == "ChicagoSketch" else 5)
                    for program in (PROGRAM, bench.earlier or PROGRAM)
                ]
                ratio = f", {min(runs[::2]) / min(runs[1::2]):.2f} of the earlier"
                times.append(f"{kind}: {min(runs[::2]):.2g} s{ratio if bench.earlier else ''}")
            tell(f"Alpha 0, {work} on {name}", "; ".join(times))
