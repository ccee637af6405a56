"""The speed of one solver: kernels, gradients, and the chapter's methods."""

from __future__ import annotations

import json
import subprocess

from harness import Bench, Run, Study, tell
from launch import BUILD, CHAPTER, ROOT, column, flow_error, read_csv


def _microbenchmarks(bench: Bench, pattern: str, studies: dict[str, Study]) -> dict[str, float]:
    """The least of three repeats, in seconds."""
    done = subprocess.run(
        [
            BUILD / "tests/benchmarks/tollsweep_benchmarks",
            f"--benchmark_filter={pattern}",
            "--benchmark_format=json",
            "--benchmark_min_time=0.2",
            "--benchmark_repetitions=3",
            *(bench.write(name, study) for name, study in studies.items()),
        ],
        capture_output=True,
        text=True,
        check=True,
    )
    seconds: dict[str, float] = {}
    for row in json.loads(done.stdout)["benchmarks"]:
        if row.get("error_occurred"):
            raise RuntimeError(f"{row['name']}: {row['error_message']}")
        if row["run_type"] == "iteration":
            seconds[row["name"]] = min(seconds.get(row["name"], 1e9), row["real_time"] / 1e9)
    return seconds


def kernels(bench: Bench) -> None:
    seconds = _microbenchmarks(bench, "kernel", {})
    for target in sorted({name.split("/")[1] for name in seconds} - {"scalar", "SSE4"}):
        ratios = [
            seconds[f"kernel/scalar/{n}"] / seconds[f"kernel/{target}/{n}"] for n in (8, 16, 32)
        ]
        tell(
            f"{target.replace('AVX3', 'AVX-512')} against scalar kernel, 8, 16 and 32 routes",
            ", ".join(f"{ratio:.1f}" for ratio in ratios) + " times",
        )


def gradients(bench: Bench) -> None:
    studies = {
        "chapter": {"network": CHAPTER, "alpha": 1},
        "SiouxFalls": {"network": bench.tntp("SiouxFalls"), "alpha": 0.05},
    }
    seconds = _microbenchmarks(bench, "cold|gradient|warm/(chapter|Sioux)", studies)
    for name in studies:
        tell(
            f"Gradient for all links over a cold solve, {name}",
            f"{seconds['gradient/' + name] / seconds['cold/' + name]:.2f}",
        )
    for name in ("chapter", "SiouxFalls"):
        tell(f"Solves with gradient per second, {name}", f"{1 / seconds['warm/' + name]:,.0f}")


def clark(bench: Bench) -> None:
    profile = {"from": 0, "to": 1, "points": 101}
    curves = {
        "network": CHAPTER,
        "alpha": [0.3, 1, 3],
        "schemes": [
            {"name": str(links), "links": links, "profile": profile}
            for links in ([14, 15, 16], [8, 11, 14, 15], [4])
        ],
    }
    for name, study in (
        ("chapter's curves", curves),
        ("SiouxFalls", bench.curve("SiouxFalls", 0.05)),
    ):
        ours = bench.fastest(study).task_seconds()
        theirs = bench.fastest({**study, "model": {"choice": "clark", "solver": "optimal-step"}})
        tell(
            f"Default against Clark with optimal step, {name}",
            f"{theirs.task_seconds() / ours:.1f} times",
        )


def monte_carlo(bench: Bench) -> None:
    """Monte Carlo gets more complete routes, without which it could never match the error."""
    reference = column(read_csv(ROOT / "tests/data/siouxfalls_alpha0.05_flows.csv"), "flow")

    def error(run: Run) -> float:
        return flow_error(run.column("flows", "flow"), reference)

    study = {"network": bench.tntp("SiouxFalls"), "alpha": 0.05}
    ours = bench.fastest(study)
    model = {"choice": "monte-carlo", "draws": 20, "tolerance": 1e-12, "missed_share": 1e-4}
    for doublings in range(4, 17):
        theirs = bench.run(
            {**study, "model": {**model, "iterations": 2**doublings}}, statuses=[1]
        )
        if error(theirs) <= error(ours):
            break
    errors = f"flow errors {error(ours):.3%} and {error(theirs):.3%}"
    tell(
        "Default against Monte Carlo with MSA, one SiouxFalls solve with set-up",
        f"{theirs.task_seconds() / ours.task_seconds():.0f} times ({errors})",
    )
    curve = bench.curve("SiouxFalls", 0.05)
    noisy = bench.run({**curve, "model": {**model, "iterations": 2**doublings}}, statuses=[1])
    tell(
        "The same settings along the SiouxFalls curve",
        f"{noisy.task_seconds() / bench.fastest(curve).task_seconds():.0f} times",
    )
