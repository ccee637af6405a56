"""Runs and times the program for the benchmarks."""

from __future__ import annotations

import json
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Dict, Sequence

from launch import CORDONS, ENVIRONMENT, PROGRAM, column, export, mpirun

LEVELS = 51

Study = Dict[str, Any]


@dataclass
class Run:
    seconds: float  # Of the whole command.
    megabytes: float  # Of rank 0.
    worker_megabytes: float  # Of the last rank.
    store: Path
    core_seconds: float  # Of rank 0.

    def rows(self, table: str) -> list[dict[str, str]]:
        return export(self.store, table)

    def column(self, table: str, name: str) -> list[float]:
        return column(self.rows(table), name)

    def task_seconds(self) -> float:
        return sum(self.column("timings", "seconds"))


def tell(measure: str, result: str) -> None:
    print(f"| {measure} | {result} |", flush=True)


@dataclass
class Bench:
    folder: Path
    data: Path
    peer: Path | None
    threaded_peer: Path | None
    earlier: Path | None
    _runs: int = 0

    def tntp(self, name: str) -> dict[str, str]:
        """Raises FileNotFoundError where the public networks are absent."""
        return {
            key: str((self.data / f"public/tntp/{name}_{kind}.tntp").resolve(strict=True))
            for key, kind in (("links", "net"), ("demand", "trips"))
        }

    def curve(self, name: str, alpha: float, **model: Any) -> Study:
        nodes, top = CORDONS[name]
        return {
            "network": self.tntp(name),
            "alpha": alpha,
            "model": model,
            "schemes": [
                {
                    "name": "cordon",
                    "links": {"cordon": nodes},
                    "profile": {"from": 0, "to": top, "points": LEVELS},
                }
            ],
        }

    def optimum(self, name: str, alpha: float) -> Study:
        nodes, top = CORDONS[name]
        scheme = {"name": "cordon", "links": {"cordon": nodes}, "optimize": {"max": top}}
        return {
            "network": self.tntp(name),
            "alpha": alpha,
            "objective": "welfare",
            "schemes": [scheme],
        }

    def wardrop(self, name: str, gap: float) -> Study:
        return {"network": self.tntp(name), "alpha": 0, "model": {"tolerance": gap}}

    def write(self, name: str, study: Study) -> Path:
        path = self.folder / f"{name}.yaml"
        path.write_text(json.dumps(study))
        return path

    def run(
        self,
        study: Study,
        ranks: int = 0,
        statuses: Sequence[int] = (0,),
        program: Path = PROGRAM,
        threads: int = 1,
        command: str = "run",
    ) -> Run:
        self._runs += 1
        path = self.write(f"run{self._runs}", study)
        usage, output = f"{path}.usage", path.with_suffix(".h5" if command == "run" else "")
        measured = [
            "sh",
            "-c",
            'exec /usr/bin/time -f "%U %S %M" -o "$0${OMPI_COMM_WORLD_RANK:-0}" "$@"',
            usage,
        ]
        start = time.perf_counter()
        done = subprocess.run(
            [*(mpirun(ranks) if ranks else []), *measured, program, command, path, "-o", output],
            cwd=self.folder,
            # A calibration's report is drawn by another process, whose memory would count.
            env={**ENVIRONMENT, "OMP_NUM_THREADS": str(threads), "TOLLSWEEP_PYTHON": "false"},
            capture_output=True,
            text=True,
        )
        seconds = time.perf_counter() - start
        if done.returncode not in statuses:
            raise RuntimeError(done.stderr)
        (user, system, first), (_, _, last) = (
            map(float, Path(f"{usage}{rank}").read_text().split()[-3:])
            for rank in (0, max(ranks - 1, 0))
        )
        megabytes = 1024 / 1e6
        store = output if command == "run" else output / "calibration.h5"
        return Run(seconds, first * megabytes, last * megabytes, store, user + system)

    def fastest(self, study: Study, repeats: int = 3) -> Run:
        return min((self.run(study) for _ in range(repeats)), key=lambda run: run.seconds)
