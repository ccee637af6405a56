"""The searches: a toll on each link in turn, and the best few links."""

from __future__ import annotations

from math import hypot
from typing import Any, Dict, Iterable, NamedTuple, Sequence

import peer
from harness import Bench, Run, Study, tell
from launch import CORDONS

LEADERS = 50
MU = 0.5
OBJECTIVES: dict[str, Any] = {"welfare": "welfare", f"mu {MU}": {"mu": MU}}


class Benefit(NamedTuple):
    value: float = 0
    error: float = 0


Benefits = Dict[str, Benefit]  # By link.


def _study(bench: Bench, name: str, alpha: float, scheme: Study, **keys: Any) -> Study:
    return {
        "network": bench.tntp(name),
        "alpha": alpha,
        "objective": "welfare",
        "schemes": [{"name": "a", **scheme}],
        **keys,
    }


def _each(name: str, links: str | Sequence[int | str]) -> Study:
    return {"links": links, "toll": "each", "optimize": {"max": CORDONS[name][1]}}


def _best(count: int, top: float) -> Study:
    return {"links": "all", "toll": "best", "count": count, "optimize": {"max": top}}


def sweeps(bench: Bench) -> None:
    name, links = "ChicagoSketch", list(range(10, 2951, 10))
    cold = peer.untolled_seconds(bench, name)
    for alpha in 0.05, 0:
        each = bench.run(_study(bench, name, alpha, _each(name, links))).seconds / len(links)
        tell(
            f"Alpha {alpha}, the best toll on each tenth link, {name}",
            f"{each / cold:.2f} TAP-B solves a link ({each:.2f} s)",
        )


def whole_sweep(bench: Bench) -> None:
    name = "ChicagoSketch"
    run = bench.run(_study(bench, name, 0.05, _each(name, "all")))
    tell(
        f"Alpha 0.05, the best toll on each of the {len(run.rows('optima')):,} links, {name}",
        f"{run.seconds / 60:.0f} minutes",
    )


def _benefit(row: dict[str, str]) -> Benefit:
    return Benefit(float(row["benefit"]), float(row["benefit_error"] or 0))


def _grid_benefits(bench: Bench, keys: Study, links: Iterable[str], levels: int) -> list[Benefits]:
    """For each objective. The levels lie closer at low tolls, where most links peak."""
    links = sorted(links)
    profile = [CORDONS["Barcelona"][1] * (step / (levels - 1)) ** 2 for step in range(levels)]
    scheme = {"links": links, "toll": "each", "profile": profile}
    run = bench.run(_study(bench, "Barcelona", scheme=scheme, **keys))
    untolled_time = run.column("baselines", "travel_time")[0]
    welfare, mixed = dict.fromkeys(links, Benefit()), dict.fromkeys(links, Benefit())
    for row in run.rows("profiles"):
        link, gain = row["links"], _benefit(row)
        welfare[link] = max(welfare[link], gain)
        # Welfare's error is that of the time saved. Leaving out revenue's makes the test stricter.
        value = MU * float(row["revenue"]) + (1 - MU) * (untolled_time - float(row["travel_time"]))
        mixed[link] = max(mixed[link], Benefit(value, (1 - MU) * gain.error))
    return [welfare, mixed]


def _benefits(sweep: Run) -> Benefits:
    return {row["links"]: _benefit(row) for row in sweep.rows("optima")}


def _ranked(benefits: Benefits) -> list[str]:
    return sorted(benefits, key=lambda link: -benefits[link].value)


def _agreement(sweep: Run, thorough: Benefits) -> str:
    found = _benefits(sweep)
    leaders, order = _ranked(thorough)[:LEADERS], _ranked(found)
    both = [(found[link], thorough[link]) for link in leaders]
    ratios = [ours.value / grid.value - 1 for ours, grid in both]
    text = (
        f"{len(set(leaders) & set(order[:LEADERS]))} are among the sweep's best {LEADERS}, and all "
        f"among its best {1 + max(map(order.index, leaders))}; "
        f"its benefits differ by {min(ratios):+.1%} to {max(ratios):+.1%}"
    )
    if not any(grid.error for _, grid in both):
        return text
    most = max(abs(ours.value - grid.value) / hypot(ours.error, grid.error) for ours, grid in both)
    return f"{text}, at most {most:.1f} standard errors"


def _barcelona_sweeps(bench: Bench, keys: Study) -> list[Run]:
    scheme = _each("Barcelona", "all")
    return [
        bench.run(_study(bench, "Barcelona", scheme=scheme, objective=objective, **keys))
        for objective in OBJECTIVES.values()
    ]


def _compare(bench: Bench, keys: Study, nominees: list[Benefits], levels: int) -> None:
    """The fine grid covers the best of the sweeps' links, and the best of `nominees`."""
    runs = _barcelona_sweeps(bench, keys)
    links = {
        link
        for benefits in nominees + [_benefits(run) for run in runs]
        for link in _ranked(benefits)[: 3 * LEADERS // 2]
    }
    for label, run, thorough in zip(OBJECTIVES, runs, _grid_benefits(bench, keys, links, levels)):
        tell(
            f"Alpha {keys['alpha']}, {label}, the best {LEADERS} links on a fine grid, Barcelona",
            _agreement(run, thorough),
        )


def fine_grids(bench: Bench) -> None:
    flows = bench.run({"network": bench.tntp("Barcelona"), "alpha": 0}).rows("flows")
    nominees = _grid_benefits(bench, {"alpha": 0}, (row["link_id"] for row in flows), 41)
    _compare(bench, {"alpha": 0}, nominees, 121)
    _compare(bench, {"alpha": 0.05, "model": {"flow_error": 0.01}}, nominees, 33)


def _least_time(bench: Bench, name: str, scheme: Study) -> Study:
    return _study(bench, name, 0, scheme, objective={"mu": 0})


def sites(bench: Bench) -> None:
    nine = bench.run(_least_time(bench, "NineNode", _best(5, 20)))
    tell("Five tolls on NineNode, travel time", f"{nine.column('optima', 'travel_time')[-1]:.2f}")
    name = "SiouxFalls"
    ten = _least_time(bench, name, _best(10, 20))
    ours = bench.run(ten)
    result = f"{ours.column('optima', 'travel_time')[-1]:,.0f} in {ours.seconds:.0f} s"
    if bench.earlier:
        ratio = bench.run(ten, program=bench.earlier).seconds / ours.seconds
        result += f", {ratio:.1f} times faster than the other build"
    tell(f"Ten tolls on {name}, travel time", result)
    everywhere = {"links": "all", "toll": "independent", "optimize": {"max": 100, "starts": 2}}
    whole = bench.run(_least_time(bench, name, everywhere)).column("optima", "benefit")[0]
    benefits = bench.run(_least_time(bench, name, _best(30, 20))).column("optima", "benefit")
    tell(
        f"The share of the gap to the system optimum that 10, 20 and 30 tolls close, {name}",
        ", ".join(f"{benefits[count - 1] / whole:.1%}" for count in (10, 20, 30)),
    )


def best_ten(bench: Bench) -> None:
    name = "ChicagoSketch"
    cold = peer.untolled_seconds(bench, name)
    run = bench.run(_study(bench, name, 0, _best(10, CORDONS[name][1])), ranks=2)
    tell(
        f"Alpha 0, the best 10 links of {name}, on 2 ranks",
        f"{run.seconds / cold:.0f} TAP-B solves' time ({run.seconds:.0f} s), "
        f"for a benefit of {run.column('optima', 'benefit')[-1]:,.0f}",
    )
