"""Many ranks, many points and large networks."""

from __future__ import annotations

import heapq
import os
import random
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from harness import Bench, Study, tell
from launch import CHAPTER, ENVIRONMENT, PROGRAM, export, mpirun


def _profile(points: int, links: list[int]) -> list[Study]:
    return [{"name": "a", "links": links, "profile": {"from": 0, "to": 1, "points": points}}]


def _children(pid: int) -> list[str]:
    return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


def _efficiency(tasks: list[float], ranks: int, tasks_per_second: float) -> float:
    """Each task goes to the first free rank, and the coordinator handles them one at a time."""
    free_at = [0.0] * ranks
    for number, seconds in enumerate(tasks):
        heapq.heapreplace(free_at, max(free_at[0], number / tasks_per_second) + seconds)
    return sum(tasks) / (ranks * max(free_at))


def _seconds_on_core(pid: str) -> float:
    """Of the process's first thread alone."""
    return int(Path(f"/proc/{pid}/task/{pid}/schedstat").read_text().split()[0]) / 1e9


def _coordinator_rate(bench: Bench) -> float:
    """Tasks for each second of the coordinating thread's own time, the store's writing included.

    The network is a star with the links and zones of Sioux Falls, so its results are as large, and
    it has no choices to solve."""
    (bench.folder / "hub.csv").write_text(
        "from,to,free_flow_time,delay,capacity,power\n"
        + "".join(f"{end},0,1,0,1,1\n0,{end},1,0,1,1\n" for end in range(1, 39))
    )
    zones = range(1, 25)
    (bench.folder / "hub_trips.csv").write_text(
        "origin,destination,trips\n"
        + "".join(f"{a},{b},1\n" for a in zones for b in zones if a != b)
    )
    study = bench.write(
        "hub",
        {
            "network": {"links": "hub.csv", "demand": "hub_trips.csv"},
            "alpha": {"from": 0.02, "to": 0.2, "points": 700},
            "schemes": [
                {"name": "a", "links": "all", "toll": "each", "optimize": {"max": 20, "points": 2}}
            ],
        },
    )
    used = 0.0
    with subprocess.Popen(
        [*mpirun(2), PROGRAM, "run", study],
        cwd=bench.folder,
        env=ENVIRONMENT,
        stderr=subprocess.DEVNULL,
    ) as job:
        while job.poll() is None:
            time.sleep(0.02)
            with suppress(OSError, ValueError):
                used = max(used, *map(_seconds_on_core, _children(job.pid)), 0)
    return len(export(study.with_suffix(".h5"), "timings")) / used


def ranks(bench: Bench) -> None:
    rate = _coordinator_rate(bench)
    tell("The coordinator's own limit, start-up and store included", f"{rate:,.0f} tasks a second")
    sweep = {
        "network": bench.tntp("SiouxFalls"),
        "alpha": {"from": 0.02, "to": 0.2, "points": 7},
        "schemes": [{"name": "a", "links": "all", "toll": "each", "optimize": {"max": 20}}],
    }
    one, two = bench.run(sweep, ranks=1), bench.run(sweep, ranks=2)
    tell(
        "2 ranks against 1, SiouxFalls sweep at 7 alphas",
        f"{one.seconds / two.seconds:.2f} times ({one.seconds:.0f} s on one)",
    )
    tasks = one.column("timings", "seconds")
    for copies in (1, 100):
        estimates = (f"{_efficiency(tasks * copies, count, rate):.0%}" for count in (64, 1024))
        tell(
            f"Estimate: efficiency on 64 and 1,024 cores, {len(tasks) * copies:,} such tasks",
            " and ".join(estimates),
        )


def million_points(bench: Bench) -> None:
    small, large = (
        bench.run({"network": CHAPTER, "alpha": 1, "schemes": _profile(points, [14, 15, 16])})
        for points in (10**5, 10**6)
    )
    tell(
        "A million points on the chapter's network, memory of rank 0",
        f"{large.megabytes:.0f} MB",
    )
    tell(
        "Its time over that of 100,000 points",
        f"{large.seconds / small.seconds:.1f} times ({large.seconds:.0f} s)",
    )


def _cpu_seconds(pid: str) -> float:
    fields = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def idle_rank(bench: Bench) -> None:
    """The study has one task, which never ends."""
    study = bench.write(
        "idle",
        {
            "network": CHAPTER,
            "alpha": 1,
            "model": {"choice": "monte-carlo", "tolerance": 1e-12, "iterations": 10**9},
        },
    )
    with subprocess.Popen(
        [*mpirun(2), PROGRAM, "run", study, "--time-limit", "14"],
        cwd=bench.folder,
        env=ENVIRONMENT,
        stderr=subprocess.DEVNULL,
    ) as job:
        time.sleep(3)
        pids = _children(job.pid)
        before = [_cpu_seconds(pid) for pid in pids]
        time.sleep(10)
        used = min(_cpu_seconds(pid) - start for pid, start in zip(pids, before))
    tell("An idle rank's share of a core", f"{used / 10:.1%}")


def od_pairs(bench: Bench) -> None:
    """Origins fan into one chain of three forks, so every pair has the same eight routes."""
    chance = random.Random(1)
    zones = 450
    ends = [(f"o{z}", "0") for z in range(zones)] + [("3", f"d{z}") for z in range(zones)]
    ends += [(str(fork), str(fork + 1)) for fork in (0, 0, 1, 1, 2, 2)]
    (bench.folder / "fan.csv").write_text(
        "link_id,from_node,to_node,free_flow_time,delay,capacity,power\n"
        + "".join(f"{n},{a},{b},{2 + chance.random()},1,500,4\n" for n, (a, b) in enumerate(ends))
    )
    runs = []
    for origins in (zones // 10, zones):
        (bench.folder / "fan_trips.csv").write_text(
            "origin,destination,trips\n"
            + "".join(
                f"o{o},d{d},{1000 / origins / zones}\n"
                for o in range(origins)
                for d in range(zones)
            )
        )
        runs.append(
            bench.fastest(
                {
                    "network": {"links": "fan.csv", "demand": "fan_trips.csv"},
                    "alpha": 0.05,
                    "model": {"choice": "mendell-elston"},
                    "schemes": _profile(11, [2 * zones]),
                }
            )
        )
    few, many = runs
    tell(
        "202,500 OD pairs against 20,250, eight routes each",
        f"{many.seconds / few.seconds:.1f} times the time, {many.megabytes / few.megabytes:.1f} "
        "times the memory",
    )


def memory_by_ranks(bench: Bench) -> None:
    """A million pairs round one hub, so that the study is large and its solve is short."""
    zones = range(1, 1001)
    (bench.folder / "star.csv").write_text(
        "from,to,free_flow_time,delay,capacity,power\n"
        + "".join(f"{zone},0,1,1,500,4\n0,{zone},1,1,500,4\n" for zone in zones)
    )
    (bench.folder / "star_trips.csv").write_text((",".join("1" for _ in zones) + "\n") * len(zones))
    study = {"network": {"links": "star.csv", "demand": "star_trips.csv"}, "alpha": 0}
    few, many = (bench.run(study, ranks=count).megabytes for count in (2, 24))
    tell(
        "Memory of rank 0 at a million OD pairs, on 2 and 24 ranks", f"{few:.0f} and {many:.0f} MB"
    )


def best_five(bench: Bench) -> None:
    run = bench.run(
        {
            "network": bench.tntp("SiouxFalls"),
            "alpha": 0.05,
            "schemes": [
                {"name": "a", "links": "all", "toll": "best", "count": 5, "optimize": {"max": 20}}
            ],
        },
        ranks=2,
    )
    tell("The best 5 of the 76 links of SiouxFalls, on 2 ranks", f"{run.seconds:.0f} s")
