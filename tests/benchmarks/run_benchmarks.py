"""Prints the table of docs/performance.md. Every ratio has both its sides measured here."""

import argparse
import os
import tempfile
from pathlib import Path

import city_benchmarks as cities
import method_benchmarks as methods
import scale_benchmarks as scale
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
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/benchmark", description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"all by default: {', '.join(PARTS)}")
    parser.add_argument(
        "--peer", type=lambda text: Path(text).resolve(), help="a serial TAP-B binary"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"unknown part {unknown.pop()}")
    if arguments.peer and not os.access(arguments.peer, os.X_OK):
        parser.error(f"{arguments.peer} is not a program")
    print("| Measure | Result |\n|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), SHARED, arguments.peer)
        for name in arguments.parts or PARTS:
            if PARTS[name].__module__ == cities.__name__ and not arguments.peer:
                tell(name, "not measured: give the path of a serial TAP-B binary with --peer")
                continue
            try:
                PARTS[name](bench)
            except FileNotFoundError as error:
                tell(name, f"not measured: {error.filename} is absent")


if __name__ == "__main__":
    main()
