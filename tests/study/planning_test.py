"""Where to toll, welfare, and regret."""

from collections import defaultdict

import pytest
from pytest import approx

from program import CHAPTER, JOBS, column, export, flow_error, tntp, tollsweep


def test_the_heuristic_reaches_the_exhaustive_benefit_and_one_link_is_table_3(solve):
    best = {"links": "all", "toll": "best", "count": 3, "optimize": {"max": 1}}
    rows = export(
        solve(
            alpha=[0.3, 1],
            schemes=[
                {"name": "auto", **best},
                {"name": "greedy", "search": "greedy", **best},
                {"name": "each", "links": "all", "toll": "each", "optimize": {"max": 1}},
            ],
        ),
        "optima",
    )
    exhaustive, greedy, single = rows[:6], rows[6:12], rows[12:30]
    assert column(exhaustive + greedy, "exhaustive") == [1] * 6 + [0] * 6
    assert [len(row["links"].split()) for row in greedy] == [1, 2, 3] * 2
    for ours, bound in zip(column(greedy, "benefit"), column(exhaustive, "benefit")):
        assert 0.99 * bound <= ours <= bound + 1e-4
    top = max(single, key=lambda row: float(row["benefit"]))
    assert (exhaustive[0]["links"], exhaustive[0]["benefit"]) == (top["links"], top["benefit"])


def test_welfare_is_revenue_plus_the_change_in_surplus(solve):
    for row in export(
        solve(objective="welfare", alpha=[0, 1], schemes=[{"name": "a", "tolls": {4: 0.7}}]),
        "optima",
    ):
        assert float(row["benefit"]) == approx(float(row["revenue"]) + float(row["surplus_change"]))
        assert float(row["trips_change"]) < -100


def test_welfare_tolls_give_the_system_optimum_of_sioux_falls(solve, tmp_path):
    network = tntp("SiouxFalls")
    marginal = tmp_path / "marginal_net.tntp"  # With power 4, marginal cost has 5 times the B.
    with open(network["links"]) as file:
        marginal.write_text(file.read().replace("\t0.15\t", "\t0.75\t"))
    for alpha in (0, 0.05):
        expected = export(solve({**network, "links": str(marginal)}, alpha=alpha), "flows")
        flows = export(
            solve(
                network,
                objective="welfare",
                alpha=alpha,
                schemes=[
                    {
                        "name": "a",
                        "links": "all",
                        "toll": "independent",
                        "optimize": {"max": 100, "starts": 2},
                    }
                ],
            ),
            "flows",
        )
        assert flow_error(column(flows[76:], "flow"), column(expected, "flow")) < 0.005


@pytest.mark.parametrize(
    "scheme",
    [
        {"links": [14, 15, 16]},
        {"links": [1, 4, 9], "toll": "each"},
        {"links": "all", "toll": "independent"},
        {"links": "all", "toll": "best", "count": 2},
    ],
)
def test_regret_is_zero_on_the_diagonal_and_the_robust_toll_is_the_safest(solve, scheme):
    store = solve(
        alpha=[0, 0.3, 1, 3],
        schemes=[{"name": "a", **scheme, "optimize": {"max": 1, "robust": True}}],
    )

    def family(row):
        return len(row["links"].split()) if scheme.get("toll") == "best" else row["links"]

    worst = defaultdict(float)
    for row in export(store, "regret"):
        regret = float(row["regret"])
        assert regret == 0 if row["alpha"] == row["design_alpha"] else regret > -1e-5
        key = family(row), row["design_alpha"]
        worst[key] = max(worst[key], regret)
    robust = export(store, "robust")
    assert {family(row) for row in robust} == {key[0] for key in worst}
    for row in robust:
        safest = min(value for key, value in worst.items() if key[0] == family(row))
        assert 0 < float(row["worst_regret"]) <= safest + 1e-5


def test_tolls_that_only_work_together_are_found_and_none_is_zero(solve):
    scheme = {"name": "a", "links": "all", "toll": "best", "count": 5, "optimize": {"max": 20}}
    store = solve(tntp("NineNode"), alpha=0, objective={"mu": 0}, schemes=[scheme])
    assert column(export(store, "optima"), "travel_time")[-1] == approx(2253.92, abs=0.01)
    assert min(column(export(store, "tolls"), "toll")) > 1


@pytest.mark.parametrize("objective", ["welfare", {"mu": 0.5}])
def test_a_sweep_of_a_city_at_alpha_0_does_as_well_as_a_fine_grid(solve, objective):
    profile = [2 * (step / 60) ** 2 for step in range(61)]
    scheme = {"name": "a", "links": list(range(13, 2523, 70)), "toll": "each", "profile": profile}
    store = solve(
        tntp("Barcelona"),
        alpha=0,
        objective=objective,
        schemes=[{**scheme, "optimize": {"max": 2}}],
    )
    on_grid = defaultdict(float)
    for row in export(store, "profiles"):
        on_grid[row["links"]] = max(on_grid[row["links"]], float(row["benefit"]))
    found = {row["links"]: float(row["benefit"]) for row in export(store, "optima")}
    leaders = [link for link in on_grid if on_grid[link] > 100]  # Half a mean link's external cost.
    assert len(leaders) >= 2
    for link in leaders:
        assert found[link] >= 0.98 * on_grid[link]


def test_where_no_toll_helps_no_toll_point_is_named(solve, tmp_path):
    network = {**CHAPTER, "demand": str(JOBS / "sumalee2006/trips.csv")}
    search = {"toll": "best", "count": 2, "optimize": {"max": 1, "robust": True}}
    schemes = [{"name": "a", "links": [4, 24], **search}]
    store = solve(network, alpha=[0, 1], objective={"mu": 0}, schemes=schemes)
    assert {(row["links"], row["benefit"]) for row in export(store, "optima")} == {("", "0")}
    assert export(store, "tolls") == [] and set(column(export(store, "regret"), "regret")) == {0}
    tollsweep("report", store, "-o", tmp_path / "report")
