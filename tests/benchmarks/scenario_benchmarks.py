"""What scenarios cost in time and memory."""

from __future__ import annotations

import json
import subprocess
import time
from typing import Any

from harness import Bench, Study, tell
from launch import CHAPTER, CORDONS, PROGRAM

DOUBTS: Study = {
    "demand_scale": {"normal": {"mean": 1, "sd": 0.05}},
    "elasticity": {"triangular": [-0.8, -0.3, -0.1]},
    "value_of_time_scale": {"lognormal": {"median": 1, "sigma": 0.25}},
}
GROWTH: Study = {"demand_scale": DOUBTS["demand_scale"], "capacity_scale": {"uniform": [0.9, 1.1]}}


def _sampled(study: Study, samples: int, doubts: dict[str, Any]) -> Study:
    return {**study, "scenarios": [{"name": "risk", "samples": samples, **doubts}]}


def _tutorial(bench: Bench, scale: float = 1, elasticity: float = -0.3, worth: float = 1) -> Study:
    corners = [(680000, 1890000), (730000, 1890000), (730000, 1950000), (680000, 1950000)]
    centre = bench.folder / "centre.geojson"
    centre.write_text(json.dumps({"type": "Polygon", "coordinates": [corners + corners[:1]]}))
    network = bench.tntp("ChicagoSketch")
    commuters = {"lognormal": {"median": 15 * worth, "sigma": 0.6}}
    lorries = {"value_of_time": 60 * worth, "pce": 2, "toll_multiplier": 2}
    return {
        "network": {
            **network,
            "nodes": network["links"].replace("_net.", "_node."),
            "time_unit": "minute",
            "elasticity": elasticity,
            "demand_scale": scale,
        },
        "alpha": 0.04,
        "objective": "welfare",
        "classes": [
            {"name": "commuters", "share": 0.9, "value_of_time": commuters},
            {"name": "lorries", "share": 0.1, **lorries},
        ],
        "schemes": [
            {
                "name": "centre",
                "links": {"cordon": str(centre)},
                "profile": {"from": 0, "to": 2, "points": 11},
                "optimize": {"max": 2},
            }
        ],
    }


def risk_run(bench: Bench) -> None:
    study = _sampled(_tutorial(bench), 32, DOUBTS)
    together = bench.run(study)
    draws = together.rows("scenarios")[1:]
    apart = [bench.run(_tutorial(bench, *(float(row[name]) for name in DOUBTS))) for row in draws]
    tell(
        "32 sampled scenarios of the tutorial's study against 32 separate runs",
        f"{together.seconds / sum(run.seconds for run in apart):.2f} ({together.seconds:.0f} s)",
    )
    gaps = [
        abs(float(row["benefit"]) - run.column("optima", "benefit")[0])
        / float(row["benefit_error"])
        for row, run in zip(together.rows("optima")[1:], apart)
    ]
    tell("Their optimal benefits differ by at most", f"{max(gaps):.1f} standard errors")


def risk_ranks(bench: Bench) -> None:
    study = _sampled(_tutorial(bench), 32, DOUBTS)
    one, two = bench.run(study), bench.run(study, 2)
    tell(
        "Those 32 scenarios on 2 ranks against 1",
        f"{one.seconds / two.seconds:.2f} times; tasks fill "
        f"{two.task_seconds() / two.seconds / 2:.0%} of the ranks' time, and each takes "
        f"{two.task_seconds() / one.task_seconds():.2f} times as long",
    )


def scenario_memory(bench: Bench) -> None:
    nodes, top = CORDONS["ChicagoSketch"]
    scheme = {"name": "a", "links": {"cordon": nodes}, "optimize": {"max": top, "robust": True}}
    study = {
        "network": bench.tntp("ChicagoSketch"),
        "alpha": 0.05,
        "objective": "welfare",
        "model": {"flow_error": 0.01},
        "schemes": [scheme],
    }
    few, many = (bench.run(_sampled(study, samples, GROWTH), 2) for samples in (8, 256))
    tell(
        "Memory with 8 and 256 scenarios and a robust toll, ChicagoSketch",
        f"{few.megabytes:.0f} and {many.megabytes:.0f} MB on rank 0, "
        f"{few.worker_megabytes:.0f} and {many.worker_megabytes:.0f} MB on rank 1",
    )


def many_scenarios(bench: Bench) -> None:
    search = {"max": 1, "robust": True}
    scheme = {"name": "a", "links": [14, 15, 16], "profile": [0.3, 0.6, 0.9], "optimize": search}
    study = {"network": CHAPTER, "alpha": 0.3, "schemes": [scheme]}

    def seconds(*commands: list[Any]) -> float:
        start = time.perf_counter()
        for command in commands:
            subprocess.run([PROGRAM, *command], check=True, capture_output=True)
        return time.perf_counter() - start

    def measure(samples: int) -> tuple[float, float, float]:
        run = bench.run(_sampled(study, samples, GROWTH))
        tables = ("optima", "outcomes", "risk", "influence")
        return (
            run.seconds,
            seconds(*(["export", run.store, table] for table in tables)),
            seconds(["report", run.store, "-o", bench.folder / "report"]),
        )

    few, many = measure(1000), measure(10000)
    tell(
        "10,000 scenarios against 1,000, chapter: run, export and report",
        ", ".join(f"{b / a:.1f} times ({b:.1f} s)" for a, b in zip(few, many)),
    )
