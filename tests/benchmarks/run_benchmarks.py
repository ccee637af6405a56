"""Prints the figures of docs/performance.md. Every ratio has both its sides measured here."""

import argparse
import os
import tempfile
from pathlib import Path

import area_benchmarks as areas
import calibration_benchmarks as calibration
import city_benchmarks as cities
import day_benchmarks as days
import method_benchmarks as methods
import python_benchmarks as python
import recommended_benchmarks as recommended
import rule_benchmarks as rules
import scale_benchmarks as scale
import scenario_benchmarks as scenarios
import search_benchmarks as searches
import thread_benchmarks as threads
from harness import Bench, tell
from launch import SHARED

PARTS = {
    part.__name__: part
    for part in (
        recommended.tutorial,
        recommended.several_tolls,
        recommended.elastic,
        recommended.florida,
        recommended.town,
        days.day,
        days.day_at_zero,
        days.schedule,
        days.schedule_at_zero,
        days.many_periods,
        calibration.one_fit,
        calibration.one_large_fit,
        areas.area,
        areas.florida_area,
        areas.first_best,
        methods.kernels,
        methods.clark,
        methods.monte_carlo,
        methods.gradients,
        python.python_calls,
        cities.curves,
        cities.classes,
        cities.austin,
        cities.regional,
        cities.congested,
        cities.both_threaded,
        cities.sizes,
        cities.skims,
        rules.trip_charges,
        rules.targets,
        rules.turns,
        rules.ties,
        threads.one_optimum,
        threads.one_region,
        threads.many_tasks,
        scale.ranks,
        scale.million_points,
        scale.idle_rank,
        scale.od_pairs,
        scale.memory_by_ranks,
        scale.best_five,
        searches.sweeps,
        searches.whole_sweep,
        searches.fine_grids,
        searches.sites,
        searches.best_ten,
        scenarios.risk_run,
        scenarios.risk_ranks,
        scenarios.scenario_memory,
        scenarios.many_scenarios,
    )
}
NEEDS = {
    **dict.fromkeys(
        ("curves", "classes", "austin", "regional", "congested", "sweeps", "best_ten"), "peer"
    ),
    "both_threaded": "threaded-peer",
}


def program(text: str) -> Path:
    path = Path(text).resolve()
    if not os.access(path, os.X_OK):
        raise argparse.ArgumentTypeError(f"{path} is not a program")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"all by default: {', '.join(PARTS)}")
    parser.add_argument("--peer", type=program, help="a serial TAP-B binary")
    parser.add_argument("--threaded-peer", type=program, help="a threaded TAP-B binary")
    parser.add_argument(
        "--earlier", type=program, help="another build, for florida, sites, ties and one_optimum"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    print("| Measure | Result |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            Path(folder), SHARED, arguments.peer, arguments.threaded_peer, arguments.earlier
        )
        for name in arguments.parts or PARTS:
            if name in NEEDS and not getattr(arguments, NEEDS[name].replace("-", "_")):
                tell(name, f"not measured: give the path of a TAP-B binary with --{NEEDS[name]}")
                continue
            try:
                PARTS[name](bench)
            except FileNotFoundError as error:
                tell(name, f"not measured: {error.filename} is absent")
            except ImportError as error:
                tell(name, f"not measured: {error}")


if __name__ == "__main__":
    main()
