"""What must hold of the searches on any network."""

import pytest
from pytest import approx

from program import column, export
from random_networks import ALPHAS, SEEDS, random_study

TOP = 30


def benefits(store, scheme):
    """For each alpha."""
    return [
        column(export(store, "optima", "--scheme", scheme, "--alpha", str(alpha)), "benefit")
        for alpha in ALPHAS
    ]


def assert_no_lower(store, values, floors):
    slack = 1e-6 * max(map(abs, column(export(store, "baselines"), "objective")))
    for value, floor in zip(values, floors, strict=True):
        assert value >= floor - 1e-3 * abs(floor) - slack


@pytest.mark.parametrize("seed", SEEDS)
def test_a_wider_max_never_lowers_a_benefit(solve, tmp_path, seed):
    study, links = random_study(tmp_path, seed)
    tops = [1, 7, TOP, 1000, 1e5]
    kinds = {"each": {"links": "all", "toll": "each"}, "uniform": {"links": links}}
    schemes = [
        {"name": f"{name} {top}", **kind, "optimize": {"max": top}}
        for name, kind in kinds.items()
        for top in tops
    ]
    store = solve(**study, schemes=schemes)
    for name in kinds:
        found = [sum(benefits(store, f"{name} {top}"), []) for top in tops]
        for narrow, wide in zip(found, found[1:]):
            assert_no_lower(store, wide, narrow)


@pytest.mark.parametrize("seed", SEEDS)
def test_more_freedom_never_does_worse(solve, tmp_path, seed):
    study, links = random_study(tmp_path, seed)
    search = {"min": 0.5 * (seed % 4 == 3), "max": TOP}
    schemes = [
        {"name": "uniform", "optimize": search},
        *(
            {"name": str(count), "toll": "independent", "optimize": {**search, "starts": count}}
            for count in (1, 2, 4)
        ),
        *(
            {"name": way, "toll": "best", "count": 3, "search": way, "optimize": search}
            for way in ("exhaustive", "greedy")
        ),
    ]
    store = solve(**study, schemes=[{**scheme, "links": links} for scheme in schemes])
    found = [sum(benefits(store, scheme["name"]), []) for scheme in schemes[:4]]
    for fewer, more in zip(found, found[1:]):
        assert_no_lower(store, more, fewer)
    for by_size in benefits(store, "exhaustive") + benefits(store, "greedy"):
        assert_no_lower(store, by_size[1:], by_size[:-1])


@pytest.mark.parametrize("seed", SEEDS)
def test_an_unreachable_link_changes_nothing(solve, tmp_path, seed):
    study, links = random_study(tmp_path, seed)
    schemes = [{"name": "a", "links": links, "optimize": {"max": TOP}}]
    plain = export(solve(**study, schemes=schemes), "optima")
    header, *rows = (tmp_path / "links.csv").read_text().splitlines()
    time = [0.01, 12, 999, 99999][seed % 4]
    added = [f"x,8,9,{time},1,100,4,1", f"y,9,0,{time},0,1,1,1", f"z,1,7,{time},1,100,1,1"]
    (tmp_path / "links.csv").write_text("\n".join([header, *rows, *added]))
    changed = export(solve(**study, schemes=schemes), "optima")
    for name in "objective", "trips", "travel_time", "benefit":
        assert column(changed, name) == approx(column(plain, name), rel=1e-6, abs=1e-3)
