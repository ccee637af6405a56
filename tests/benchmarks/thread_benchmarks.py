"""Two threads against one."""

from __future__ import annotations

from harness import Bench, Run, Study, tell


def _compare(bench: Bench, what: str, study: Study) -> Run:
    """With a serial share s, the second thread is idle for s of the work's core time."""
    one, two = (bench.run(study, threads=count) for count in (1, 2))
    serial = max(0.0, 2 * two.seconds / two.core_seconds - 1)
    estimates = " and ".join(f"{1 / (serial + (1 - serial) / cores):.1f}" for cores in (16, 64))
    tell(
        f"Two threads against one, {what}",
        f"{one.seconds / two.seconds:.2f} times faster ({one.seconds:.0f} s on one), in "
        f"{two.megabytes / one.megabytes:.2f} times the memory ({one.megabytes:.0f} MB on one); "
        f"serial share {serial:.1%}; estimate for 16 and 64 cores {estimates} times",
    )
    return one


def one_optimum(bench: Bench) -> None:
    study = bench.optimum("Austin", 0.05)
    ours = _compare(bench, "the cordon's optimum at alpha 0.05, Austin", study)
    if bench.earlier:
        theirs = bench.run(study, program=bench.earlier)
        errors = (f"{run.column('baselines', 'flow_error')[0]:.2%}" for run in (ours, theirs))
        tell(
            "That optimum on one thread, against the other build",
            f"{theirs.seconds / ours.seconds:.2f} times faster; flow errors {' and '.join(errors)}",
        )


def one_region(bench: Bench) -> None:
    _compare(bench, "no toll at alpha 0, ChicagoRegional", bench.wardrop("ChicagoRegional", 1e-6))


def many_tasks(bench: Bench) -> None:
    for alpha in 0, 0.05:
        study = bench.optimum("ChicagoSketch", alpha)
        study["schemes"][0].update(links=list(range(10, 2951, 10)), toll="each")
        _compare(bench, f"the best toll on each tenth link at alpha {alpha}, ChicagoSketch", study)
