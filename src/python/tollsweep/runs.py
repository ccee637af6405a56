"""Runs or calibrates a study by the command, for the same ranks, store and resuming."""

from __future__ import annotations

import os
import shutil
import signal
import subprocess
import sysconfig
from pathlib import Path
from typing import Sequence

from .arguments import FilePath
from .errors import InputError, warn
from .results import Results
from .studies import Study, StudyFile, lasting_study_file, study_file

BAD_INPUT = 2  # The command's exit status.
RANK_VARIABLES = ("OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK", "ALPS_APP_PE")


def find_command() -> str:
    """The one that was installed with this package, whatever is on the path."""
    near = [folder / "bin" for folder in list(Path(__file__).absolute().parents)[1:5]]
    # After pip install -e, the package stays in its checkout.
    of_python = [sysconfig.get_path("scripts"), sysconfig.get_path("scripts", "posix_user")]
    for folder in [*map(str, near), *of_python]:
        if found := shutil.which("tollsweep", path=folder):
            return found
    if found := shutil.which("tollsweep"):
        return found
    raise FileNotFoundError("the command tollsweep is missing; install the package again")


def _launcher(ranks: int, given: Sequence[str] | None) -> list[str]:
    if given is not None:
        if isinstance(given, str) or ranks != 1:
            raise InputError(
                'a launcher is a list, such as ["srun", "-n", "4"], and sets the ranks'
            )
        return list(map(str, given))
    if not isinstance(ranks, int) or ranks < 1:
        raise InputError(f"ranks is {ranks!r}; it must be a whole number from 1")
    if ranks > 1 and not shutil.which("mpirun"):
        raise FileNotFoundError("several ranks need mpirun; install openmpi-bin, or use threads")
    # Unbound, the ranks share out all the cores between their threads.
    return ["mpirun", "--oversubscribe", "--bind-to", "none", "-np", str(ranks)] * (ranks > 1)


def _environment() -> dict[str, str]:
    variables = dict(os.environ)
    if any(name in variables for name in RANK_VARIABLES):  # The run is no part of Python's own job.
        inherited = ("OMPI_", "PMIX_", "PMI_", "ALPS_APP_")
        variables = {
            name: text for name, text in variables.items() if not name.startswith(inherited)
        }
    if "SLURM_STEP_NUM_TASKS" in variables:  # Nor of its step. An srun of its own sets this anew.
        variables["SLURM_STEP_NUM_TASKS"] = "1"
    variables["OMPI_MCA_orte_execute_quiet"] = "1"  # Only Open MPI 4 has --quiet.
    if os.geteuid() == 0:  # As in most containers.
        variables.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    return variables


class _Listener:
    """Sorts what the command says into errors, warnings and the rest."""

    def __init__(self, file: StudyFile, quiet: bool) -> None:
        self.errors: list[str] = []
        self.warnings: list[str] = []
        self.rest: list[str] = []
        self._file = file
        self._quiet = quiet

    def hear(self, line: str) -> None:
        line = line.rstrip("\n")
        kind, _, message = line.partition(": ")
        if kind in ("error", "warning"):
            (self.errors if kind == "error" else self.warnings).append(self._file.reworded(message))
            return
        self.rest.append(line)
        if not self._quiet:
            print(line, flush=True)


def _follow(words: list[str], folder: Path | None, listener: _Listener) -> int:
    with subprocess.Popen(
        words,
        cwd=folder,
        env=_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
    ) as process:
        assert process.stdout
        try:
            for line in process.stdout:
                listener.hear(line)
        except BaseException:
            process.send_signal(signal.SIGUSR1)  # Launchers pass it on, and the store is closed.
            for line in process.stdout:
                listener.hear(line)
            process.wait()
            raise
    return process.returncode


def _flags(
    threads: int | None, resume: bool, overwrite: bool, time_limit: float | str | None
) -> list[str]:
    switches = (("--resume", resume), ("--overwrite", overwrite))
    values = (("--threads", threads), ("--time-limit", time_limit))
    return [flag for flag, wanted in switches if wanted] + [
        f"{flag}={value}" for flag, value in values if value is not None
    ]


def _solve(words: list[str], file: StudyFile, output: Path, quiet: bool) -> None:
    """`words` are the launcher's, the command's and its flags."""
    words = [*words, f"--output={output.absolute() if file.folder else output}"]
    words.append(f"./{file.name}" if file.name.startswith(("-", ":")) else file.name)
    listener = _Listener(file, quiet)
    status = _follow(words, file.folder, listener)
    warn(*listener.warnings)
    if status == BAD_INPUT and listener.errors:
        raise InputError(listener.errors[0])
    # A launcher that fails has a status of 1 too, and an older store may lie there.
    wrote = any(
        line.startswith(("Wrote ", "Stopped ")) or line.endswith("nothing to do")
        for line in listener.rest
    )
    if listener.errors or not wrote:
        told = listener.errors or [f"the run ended with status {status}", *listener.rest[-20:]]
        raise RuntimeError("\n".join(told))


def run(
    study: Study,
    store: FilePath | None = None,
    *,
    ranks: int = 1,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    time_limit: float | str | None = None,
    launcher: Sequence[str] | None = None,
    quiet: bool = False,
) -> Results:
    """Solves a study, as `tollsweep run` does, and opens its results.

    Args:
        study: The path of a study file, or a dict with the same keys. In a dict, a table may be a
            DataFrame, demand a square array, and an area a shapely polygon.
        store: The HDF5 file to write. By default it is named after the study, in this folder.
        ranks: MPI ranks. One already uses every core of this machine.
        threads: For each rank; by default its share of the cores.
        resume: Solve only what the store lacks, or start one.
        overwrite: Replace the store.
        time_limit: Stop after so many seconds, or such as "15m", with partial results.
        launcher: In place of `ranks`, the words before the command: ["srun", "--mpi=pmix"].
        quiet: Print neither the progress nor the summary.

    Bad input raises InputError. Results that are partial or did not converge come with a warning.
    Ctrl-C stops the run and keeps its finished work, for `resume`.
    """
    launch = _launcher(ranks, launcher)
    # Ranks on other nodes may see the store's folder, and not this node's temporary one.
    with study_file(study, Path(store).absolute().parent if store else Path.cwd()) as file:
        path = Path(store if store is not None else Path(file.name).stem + ".h5")
        flags = _flags(threads, resume, overwrite, time_limit)
        _solve([*launch, find_command(), "run", *flags], file, path, quiet)
    return Results(path)


def calibrate(
    study: Study,
    folder: FilePath = "calibrated",
    *,
    ranks: int = 1,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    time_limit: float | str | None = None,
    launcher: Sequence[str] | None = None,
    quiet: bool = False,
) -> Results:
    """Fits a study to its counts, as `tollsweep calibrate` does, and opens the results.

    They have the tables `calibration`, `counts` and `factors`. Once they are complete, the folder
    has `study.yaml`, for `run` or `Model`, and the report `index.html`. The tables of a dict are
    kept there too, since that study reads them. The other arguments are those of `run`.
    """
    launch = _launcher(ranks, launcher)
    with lasting_study_file(study, Path(folder).absolute()) as file:
        flags = _flags(threads, resume, overwrite, time_limit)
        _solve([*launch, find_command(), "calibrate", *flags], file, Path(folder), quiet)
    return Results(Path(folder) / "calibration.h5")
