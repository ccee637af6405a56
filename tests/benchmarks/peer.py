"""Times TAP-B (github.com/spartalab/tap-b), from binaries that were built elsewhere."""

from __future__ import annotations

import re
import subprocess
import time
from pathlib import Path
from typing import NamedTuple, Sequence

from harness import LEVELS, Bench
from launch import CORDONS


class Usage(NamedTuple):
    seconds: float  # Of the whole process.
    megabytes: float


def _write_net(source: str, target: Path, inside: set[str], level: float) -> None:
    with open(source) as lines, open(target, "w") as out:
        for line in lines:
            cells = line.split()
            if cells[1:2] and cells[0].isdigit():
                cells[8] = str(level if cells[1] in inside and cells[0] not in inside else 0)
                line = "\t" + "\t".join(cells) + "\n"
            if "FACTOR>" not in line:
                out.write(line)


def solve(
    bench: Bench,
    name: str,
    level: float = 0,
    gap: float = 1e-10,
    flags: str = "",
    classes: Sequence[tuple[float, float]] = ((1, 1),),
    threads: int = 1,
) -> Usage:
    """At that toll on the cordon. A class is its share and its minutes per unit of toll."""
    files = bench.tntp(name)
    inside = {str(node) for node in CORDONS[name][0]} if level else set()
    _write_net(files["links"], bench.folder / "net.tntp", inside, level)
    trips = Path(files["demand"]).read_text()
    text = f"<NETWORK FILE> net.tntp\n<FILE PATH> ./\n<DATA PATH> ./\n<CONVERGENCE GAP> {gap}\n"
    for index, (share, factor) in enumerate(classes):
        header = f"<DEMAND MULTIPLIER> {share}\n<TOLL FACTOR> {factor}\n<DISTANCE FACTOR> 0\n"
        (bench.folder / f"trips{index}.tntp").write_text(header + trips)
        text += f"<TRIPS FILE> trips{index}.tntp\n"
    if threads > 1:
        text += f"<NUMBER OF THREADS> {threads}\n"
    (bench.folder / "parameters.txt").write_text(text + "<MAX RUN TIME> 1200\n" + flags)
    start = time.perf_counter()
    done = subprocess.run(
        [
            "/usr/bin/time",
            "-f",
            "%M",
            str(bench.peer if threads == 1 else bench.threaded_peer),
            "parameters.txt",
        ],
        cwd=bench.folder,
        text=True,
        capture_output=True,
        check=True,
    )
    seconds = time.perf_counter() - start
    gaps = re.findall(r"gap (-?[0-9.]+)", done.stdout)
    if not gaps or float(gaps[-1]) > gap:
        raise RuntimeError(f"TAP-B did not reach the gap on {name}:\n{done.stdout[-500:]}")
    return Usage(seconds, int(done.stderr.split()[-1]) * 1024 / 1e6)


def untolled_seconds(bench: Bench, name: str) -> float:
    return min(solve(bench, name).seconds for _ in range(3))


def _level(name: str, step: int) -> float:
    return CORDONS[name][1] * step / (LEVELS - 1)


def cold_mean(bench: Bench, name: str) -> float:
    steps = range(0, LEVELS, 10)
    return sum(solve(bench, name, _level(name, step)).seconds for step in steps) / len(steps)


def warm_mean(bench: Bench, name: str) -> float:
    """Five steps in the middle of the curve, each from the bushes of the one before."""
    keep = "<STORE BUSHES>\n<STORE MATRICES>\n"
    solve(bench, name, _level(name, 22), flags=keep)
    warm = keep + "<WARM START>\n"
    return sum(solve(bench, name, _level(name, s), flags=warm).seconds for s in range(23, 28)) / 5
