"""Times TAP-B (github.com/spartalab/tap-b), from a serial binary that was built elsewhere."""

from __future__ import annotations

import re
import shutil
import subprocess
import time

from harness import CORDONS, LEVELS, Bench


def _write_tolled_net(bench: Bench, name: str, level: float) -> None:
    inside = {str(node) for node in CORDONS[name][0]}
    with open(bench.tntp(name)["links"]) as source, open(bench.folder / "net.tntp", "w") as out:
        out.write("<TOLL FACTOR> 1\n")
        for line in source:
            cells = line.split()
            if cells and cells[1:2] and cells[0].isdigit():
                cells[8] = str(level if cells[1] in inside and cells[0] not in inside else 0)
                line = "\t" + "\t".join(cells) + "\n"
            out.write(line)


def solve(bench: Bench, name: str, step: int, flags: str = "") -> float:
    """The seconds of one whole process, to a gap of 1e-10, at that step of the curve."""
    _write_tolled_net(bench, name, CORDONS[name][1] * step / (LEVELS - 1))
    shutil.copyfile(bench.tntp(name)["demand"], bench.folder / "trips.tntp")
    (bench.folder / "parameters.txt").write_text(
        "<NETWORK FILE> net.tntp\n<TRIPS FILE> trips.tntp\n<FILE PATH> ./\n<DATA PATH> ./\n"
        f"<CONVERGENCE GAP> 1e-10\n<MAX RUN TIME> 120\n{flags}"
    )
    start = time.perf_counter()
    done = subprocess.run(
        [str(bench.peer), "parameters.txt"],
        cwd=bench.folder,
        text=True,
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - start
    gaps = re.findall(r"gap (-?[0-9.]+)", done.stdout)
    if not gaps or float(gaps[-1]) > 1e-10:
        raise RuntimeError(f"TAP-B did not reach the gap on {name}:\n{done.stdout[-500:]}")
    return seconds


def cold_mean(bench: Bench, name: str) -> float:
    steps = range(0, LEVELS, 10)
    return sum(solve(bench, name, step) for step in steps) / len(steps)


def warm_mean(bench: Bench, name: str) -> float:
    """Five steps in the middle of the curve, each from the bushes of the one before."""
    keep = "<STORE BUSHES>\n<STORE MATRICES>\n"
    solve(bench, name, 22, keep)
    return sum(solve(bench, name, step, keep + "<WARM START>\n") for step in range(23, 28)) / 5
