"""Prints the table of docs/performance.md. Every ratio has both its sides measured here."""

import argparse
import os
import tempfile
from pathlib import Path

import city_benchmarks as cities
import method_benchmarks as methods
import scale_benchmarks as scale
import scenario_benchmarks as scenarios
import search_benchmarks as searches
from harness import Bench, tell
from launch import SHARED

PARTS = {
    part.__name__: part
    for part in (
        methods.kernels,
        methods.clark,
        methods.monte_carlo,
        methods.gradients,
        cities.curves,
        cities.classes,
        cities.austin,
        cities.regional,
        scale.ranks,
        scale.million_points,
        scale.idle_rank,
        scale.od_pairs,
        scale.memory_by_ranks,
        scale.cities,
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
NEED_PEER = {"curves", "classes", "austin", "regional", "sweeps", "best_ten"}


def program(text: str) -> Path:
    path = Path(text).resolve()
    if not os.access(path, os.X_OK):
        raise argparse.ArgumentTypeError(f"{path} is not a program")
    return path


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"all by default: {', '.join(PARTS)}")
    parser.add_argument("--peer", type=program, help="a serial TAP-B binary")
    parser.add_argument("--earlier", type=program, help="another build of tollsweep, for `sites`")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    print("| Measure | Result |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), SHARED, arguments.peer, arguments.earlier)
        for name in arguments.parts or PARTS:
            if name in NEED_PEER and not arguments.peer:
                tell(name, "not measured: give the path of a serial TAP-B binary with --peer")
                continue
            try:
                PARTS[name](bench)
            except FileNotFoundError as error:
                tell(name, f"not measured: {error.filename} is absent")


if __name__ == "__main__":
    main()
