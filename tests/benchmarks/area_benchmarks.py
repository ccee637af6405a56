"""What it costs to find where a cordon should go, and to find the most that tolls could gain."""

from __future__ import annotations

from harness import Bench, Study, tell
from recommended_benchmarks import cost, florida_morning, gain, tell_ratio, tutorial_study


def _round(study: Study, node: object, top: float) -> Study:
    scheme = {"name": "a", "links": {"cordon": {"around": [node]}}, "optimize": {"max": top}}
    return {**study, "schemes": [scheme]}


def area(bench: Bench) -> None:
    given = tutorial_study(bench, 0.04)
    level, sought = bench.run(given), bench.run(_round(given, 567, 6))
    what = "The tutorial's best area round node 567"
    tell_ratio(f"{what}, against one cordon's level", sought, level, gain(sought))
    shared = bench.run(_round(given, 567, 6), ranks=2)
    tell_ratio(f"{what}, on one rank against two", sought, shared)


def florida_area(bench: Bench) -> None:
    """Round the head of the link with the most traffic."""
    study = florida_morning(bench, 0.05)
    flows = bench.run({**study, "schemes": []}, threads=2).rows("flows")
    node = max(flows, key=lambda row: float(row["flow"]))["to_node"]
    sought = bench.run(_round(study, node, 10), threads=2)
    tell("South Florida's best area, on two threads", f"{cost(sought)}; {gain(sought)}")


def first_best(bench: Bench) -> None:
    scheme = {"name": "a", "links": "all", "toll": "marginal"}
    for name in "SiouxFalls", "ChicagoSketch":
        plain: Study = {"network": bench.tntp(name), "alpha": 0, "objective": "welfare"}
        none, marginal = (
            min(bench.run(study).task_seconds() for _ in range(3))
            for study in (plain, {**plain, "schemes": [scheme]})
        )
        tell(f"{name}: marginal tolls against no toll, alpha 0", f"{marginal / none - 1:.1f} times")
