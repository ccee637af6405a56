"""Real networks, against a deterministic solver."""

from __future__ import annotations

import subprocess
import time

import peer
from harness import LEVELS, Bench, Run, Study, tell
from launch import CORDONS, PROGRAM

CLASSES = ((0.5, 8), (0.3, 15), (0.2, 40))  # Shares and values of time.


def _tell_point(name: str, run: Run, cold: float) -> None:
    point = run.seconds / LEVELS
    revenue, toll = run.column("profiles", "revenue"), run.column("profiles", "toll")
    left = (revenue[-1] / toll[-1]) / (revenue[1] / toll[1])
    tell(
        f"Alpha 0.05, per curve point with gradient, {name}",
        f"{point / cold:.3f} TAP-B solves ({point:.2g} s; {left:.0%} of the cordon's flow is left)",
    )


def curves(bench: Bench) -> None:
    for name in ("SiouxFalls", "Barcelona", "ChicagoSketch"):
        cold = peer.cold_mean(bench, name)
        _tell_point(name, bench.fastest(bench.curve(name, 0.05), 2), cold)
        if name == "SiouxFalls":
            continue
        ours = bench.fastest(bench.wardrop(name, 1e-10))
        theirs = peer.untolled_seconds(bench, name)
        tell(
            f"Alpha 0, cold, against TAP-B, {name}",
            f"{theirs / ours.seconds:.1f} times faster ({ours.seconds:.2f} s)",
        )
        point = bench.run(bench.curve(name, 0, tolerance=1e-10)).seconds / LEVELS
        tell(
            f"Alpha 0, per curve point, against TAP-B, {name}",
            f"{cold / point:.1f} times faster than cold, "
            f"{peer.warm_mean(bench, name) / point:.1f} than warm",
        )


def austin(bench: Bench) -> None:
    cold = peer.solve(bench, "Austin", CORDONS["Austin"][1] / 2, 1e-8).seconds
    _tell_point("Austin", bench.run(bench.curve("Austin", 0.05)), cold)


def regional(bench: Bench) -> None:
    theirs = peer.solve(bench, "ChicagoRegional", gap=1e-6)
    for alpha, model in (0.05, {"flow_error": 0.01}), (0, {"tolerance": 1e-6}):
        ours = bench.run({"network": bench.tntp("ChicagoRegional"), "alpha": alpha, "model": model})
        tell(
            f"Alpha {alpha}, cold, ChicagoRegional",
            f"{ours.seconds / theirs.seconds:.2f} of TAP-B's time ({ours.seconds:.0f} s), "
            f"{ours.megabytes / theirs.megabytes:.2f} of its memory ({ours.megabytes:.0f} MB)",
        )


def _tell_lead(measure: str, ours: Run, theirs: peer.Usage) -> None:
    tell(
        measure,
        f"{theirs.seconds / ours.seconds:.1f} times faster ({ours.seconds:.3g} s), in "
        f"{ours.megabytes / theirs.megabytes:.2f} times its memory ({ours.megabytes:.0f} MB)",
    )


def congested(bench: Bench) -> None:
    name, gap = "GoldCoast", 1e-8
    ours = bench.run(bench.wardrop(name, gap))
    _tell_lead(f"Alpha 0, cold, against TAP-B, {name}", ours, peer.solve(bench, name, gap=gap))


def both_threaded(bench: Bench) -> None:
    for name, gap in ("ChicagoSketch", 1e-10), ("Austin", 1e-8), ("GoldCoast", 1e-8):
        _tell_lead(
            f"Alpha 0, cold, against TAP-B, both on two threads, {name}",
            bench.run(bench.wardrop(name, gap), threads=2),
            peer.solve(bench, name, gap=gap, threads=2),
        )


def sizes(bench: Bench) -> None:
    """The no-toll solve at the defaults, but for the largest network."""
    for name in (
        "SiouxFalls",
        "Barcelona",
        "ChicagoSketch",
        "Austin",
        "ChicagoRegional",
    ):
        for alpha in 0, 0.05:
            loose = {"flow_error": 0.01} if alpha else {"tolerance": 1e-6}
            model = loose if name == "ChicagoRegional" else {}
            run = bench.run(
                {"network": bench.tntp(name), "alpha": alpha, "model": model}, threads=2
            )
            tell(
                f"No toll at alpha {alpha}, on two threads, {name}",
                f"{run.seconds:.3g} s, {run.megabytes:.0f} MB",
            )


def classes(bench: Bench) -> None:
    name, level = "ChicagoSketch", 1.0
    network: Study = {**bench.tntp(name), "time_unit": "minute"}
    fixed: list[Study] = [
        {"name": str(v), "share": share, "value_of_time": v} for share, v in CLASSES
    ]
    scheme: Study = {"name": "a", "links": {"cordon": CORDONS[name][0]}, "profile": [level]}
    study: Study = {"network": network, "classes": fixed, "alpha": 0, "schemes": [scheme]}
    ours = bench.fastest({**study, "model": {"tolerance": 1e-10}}, 2).seconds
    theirs = peer.solve(bench, name, level, classes=[(s, 60 / v) for s, v in CLASSES]).seconds
    tell(f"Three classes at alpha 0, against TAP-B, {name}", f"{theirs / ours:.1f} times faster")

    def seconds(users: list[Study], **more: float) -> float:
        schemes = [{**scheme, "profile": {"from": 0, "to": 2, "points": 21}}]
        keys: Study = {
            "network": {**network, **more},
            "classes": users,
            "alpha": 0.05,
            "schemes": schemes,
        }
        return bench.run(keys).seconds

    one = [{"name": "all", "value_of_time": 15}]
    varied = [
        {**c, "value_of_time": {"lognormal": {"median": c["value_of_time"], "sigma": 0.6}}}
        for c in fixed
    ]
    plain = seconds(one)
    tell(
        f"Three lognormal classes over one fixed, trees, {name}",
        f"{seconds(varied) / plain:.2f} times",
    )
    tell(
        f"Elastic over fixed demand, trees, {name}",
        f"{seconds(one, elasticity=-0.3) / plain:.2f} times",
    )


def skims(bench: Bench) -> None:
    for name in "Barcelona", "ChicagoSketch":
        for alpha in 0, 0.05:
            run = bench.run(bench.optimum(name, alpha), threads=2)
            flags = "--scheme", "cordon", "--threads", "2", "-o", run.store.with_suffix(".omx")
            start = time.perf_counter()
            subprocess.run([PROGRAM, "skims", run.store, *flags], check=True, capture_output=True)
            seconds = time.perf_counter() - start
            tell(
                f"Skims under a cordon's best toll, alpha {alpha}, {name}",
                f"{seconds / run.seconds:.2f} of the run that found it ({seconds:.2g} s)",
            )
