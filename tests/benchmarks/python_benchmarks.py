"""The Python package against the C++ library."""

from __future__ import annotations

import subprocess
import sys
import time

from harness import Bench, tell
from launch import BUILD, CORDONS

ROUNDS = 25


def python_calls(bench: Bench) -> None:
    """Both are on one thread, and take turns. The fastest round of each counts."""
    sys.path.insert(0, str(BUILD / "python"))
    import tollsweep

    for alpha, calls in (0, 100), (0.05, 10):
        path = bench.write("calls", bench.optimum("SiouxFalls", alpha))
        levels = [CORDONS["SiouxFalls"][1] * (call + 1) / calls for call in range(calls)]
        model = tollsweep.Model(path, threads=1)
        links = model.scheme_links("cordon")
        model.evaluate(alpha)
        command = [BUILD / "tests/benchmarks/tollsweep_library_calls", path, alpha, *levels]
        seconds: dict[str, list[float]] = {"C++": [], "objective": [], "gradient": []}
        for _ in range(ROUNDS):
            seconds["C++"].append(float(subprocess.check_output(list(map(str, command)))))
            for wanted in "objective", "gradient":
                start = time.perf_counter()
                for level in levels:
                    getattr(model.evaluate(alpha, dict.fromkeys(links, level)), wanted)
                seconds[wanted].append(time.perf_counter() - start)
        theirs, bare, with_series = (min(rounds) for rounds in seconds.values())
        tell(
            f"A call from Python against the C++ library, alpha {alpha}, SiouxFalls",
            f"{bare / theirs:.2f} times as long ({1000 * bare / calls:.1f} ms), and "
            f"{with_series / theirs:.2f} with the gradient as a Series",
        )
