"""Prints the table of docs/performance.md. Every ratio has both its sides measured here."""

import argparse
import os
import tempfile
from pathlib import Path

import method_benchmarks as methods
import scale_benchmarks as scale
from harness import ROOT, Bench, tell

PARTS = {
    part.__name__: part
    for part in (
        methods.kernels,
        methods.clark,
        methods.monte_carlo,
        methods.gradients,
        methods.against_peer,
        scale.ranks,
        scale.million_points,
        scale.idle_rank,
        scale.od_pairs,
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
    data = Path(os.environ.get("TOLLSWEEP_DATA", ROOT.parent / "shared"))
    print("| Measure | Result | Target |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder), data, arguments.peer)
        for name in arguments.parts or PARTS:
            try:
                PARTS[name](bench)
            except FileNotFoundError as error:
                tell(name, f"not measured: {error.filename} is absent")


if __name__ == "__main__":
    main()
