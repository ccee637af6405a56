"""The speed of one solver: kernels, the chapter's methods, and the deterministic peer."""

from __future__ import annotations

import csv
import json
import subprocess

import peer
from harness import CHAPTER, CORDONS, LEVELS, ROOT, Bench, Run, Study, tell


def _microbenchmarks(bench: Bench, pattern: str, studies: dict[str, Study]) -> dict[str, float]:
    """The least of three repeats, in seconds."""
    done = subprocess.run(
        [
            ROOT / "build/tests/benchmarks/tollsweep_benchmarks",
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
            {"AVX2": "4", "AVX3": "6"}.get(target, ""),
        )


def gradients(bench: Bench) -> None:
    studies = {
        "chapter": {"network": CHAPTER, "alpha": 1},
        **{name: {"network": bench.tntp(name), "alpha": 0.05} for name in CORDONS},
    }
    seconds = _microbenchmarks(bench, "cold|gradient|warm/(chapter|Sioux)", studies)
    for name in studies:
        tell(
            f"Gradient for all links over a cold solve, {name}",
            f"{seconds['gradient/' + name] / seconds['cold/' + name]:.2f}",
            "0.5",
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
            "10",
        )


def monte_carlo(bench: Bench) -> None:
    """Monte Carlo gets more complete routes, without which it could never match the error."""
    with open(ROOT / "tests/data/siouxfalls_alpha0.05_flows.csv") as file:
        reference = [float(row["flow"]) for row in csv.DictReader(file)]

    def error(run: Run) -> float:
        flows = run.column("flows", "flow")[: len(reference)]
        return sum(abs(a - b) for a, b in zip(flows, reference)) / sum(reference)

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
        "100",
    )
    curve = bench.curve("SiouxFalls", 0.05)
    noisy = bench.run({**curve, "model": {**model, "iterations": 2**doublings}}, statuses=[1])
    tell(
        "The same settings along the SiouxFalls curve",
        f"{noisy.task_seconds() / bench.fastest(curve).task_seconds():.0f} times",
        "100",
    )


def against_peer(bench: Bench) -> None:
    if bench.peer is None:
        tell("Against TAP-B", "not measured: give the path of a serial TAP-B binary with --peer")
        return
    for name in CORDONS:
        cold = peer.cold_mean(bench, name)
        if name != "SiouxFalls":
            ours = bench.fastest(
                {"network": bench.tntp(name), "alpha": 0, "model": {"tolerance": 1e-10}}
            )
            theirs = min(peer.solve(bench, name, 0) for _ in range(3))
            tell(
                f"Alpha 0, cold, against TAP-B, {name}",
                f"{theirs / ours.seconds:.1f} times faster ({ours.seconds:.2f} s)",
                "1",
            )
            point = bench.run(bench.curve(name, 0, tolerance=1e-10)).seconds / LEVELS
            tell(
                f"Alpha 0, per curve point, against TAP-B, {name}",
                f"{cold / point:.1f} times faster "
                f"than cold, {peer.warm_mean(bench, name) / point:.1f} than warm",
                "5, cold",
            )
        probit = bench.fastest(bench.curve(name, 0.05), 3 if name == "SiouxFalls" else 1)
        point = probit.seconds / LEVELS
        revenue, toll = probit.column("profiles", "revenue"), probit.column("profiles", "toll")
        left = (revenue[-1] / toll[-1]) / (revenue[1] / toll[1])
        tell(
            f"Alpha 0.05, per curve point with gradient, {name}",
            f"{point / cold:.2f} TAP-B solves ({point:.2g} s; "
            f"{left:.0%} of the cordon's flow is left)",
            "2" if name == "ChicagoSketch" else "1",
        )
