"""What one fit to counts costs, beside a solve with no toll."""

from __future__ import annotations

import random

from harness import Bench, tell
from recommended_benchmarks import cost

COUNTED_SHARE = 0.15
FOLDS = 2


def _one_fit(bench: Bench, name: str, alpha: float) -> None:
    """The prior has 85% of the trips, and each count is a fifth off, for the fit to work on."""
    study = {"network": bench.tntp(name), "alpha": alpha}
    plain = bench.run(study)
    rng = random.Random(1)
    counts = bench.folder / "counts.csv"
    rows = [
        f"{row['link_id']},{float(row['flow']) * rng.lognormvariate(0, 0.2):.0f}\n"
        for row in plain.rows("flows")
        if rng.random() < COUNTED_SHARE and float(row["flow"]) > 0
    ]
    counts.write_text("link_id,count\n" + "".join(rows))
    network = {**bench.tntp(name), "demand_scale": 0.85, "counts": str(counts)}
    section = {"doubt": 0.2, "folds": FOLDS}
    fitted = bench.run({**study, "network": network, "calibrate": section}, command="calibrate")
    (seconds,) = (float(row["seconds"]) for row in fitted.rows("timings") if "all" in row["task"])
    tell(
        f"{name}: one fit to all counts against no toll, alpha {alpha}",
        f"{seconds / plain.task_seconds():.1f} times, in {fitted.megabytes / plain.megabytes:.2f} "
        f"times the memory ({seconds:.3g} s, {fitted.megabytes:.0f} MB against {cost(plain)})",
    )


def one_fit(bench: Bench) -> None:
    for alpha in 0, 0.04:
        _one_fit(bench, "ChicagoSketch", alpha)


def one_large_fit(bench: Bench) -> None:
    for alpha in 0, 0.05:
        _one_fit(bench, "Austin", alpha)
