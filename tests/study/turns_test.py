"""Turn bans and penalties, against closed forms and junctions that are drawn out as links."""

import h5py
import pytest
from pytest import approx
from scipy.stats import norm

from program import column, export, flow_error, read_csv, shared, tollsweep, write_study
from town import CENTRE, METHODS, TOWN, TURNS, small_network

# From O to D by a and b, or by a, round the block of c, d and e, and then b.
BLOCK = ["a O X 1 0", "b X D 1 0", "c X P 1 0", "d P Q 1 0", "e Q X 1 0"]


def with_turns(network, folder, rows, header="from_link,to_link,penalty", **more):
    (folder / "turns.csv").write_text("\n".join([header, *rows]))
    return {**network, "turns": str(folder / "turns.csv"), **more}


def flows_of(store):
    return {row["link_id"]: float(row["flow"]) for row in export(store, "flows")}


@pytest.mark.parametrize("method", METHODS)
def test_a_route_passes_a_node_twice_to_get_round_a_ban(solve, tmp_path, method):
    network = small_network(tmp_path, BLOCK, ["O D 10"])
    store = solve(with_turns(network, tmp_path, ["a,b,banned", "e,b,0.5"]), **METHODS[method])
    assert flows_of(store) == approx(dict.fromkeys("abcde", 10))
    assert column(export(store, "baselines"), "travel_time") == approx([55])
    turns = export(store, "turns")
    assert [(row["from_link"], row["via_node"], row["penalty"]) for row in turns] == [
        ("a", "X", "inf"),
        ("e", "X", "0.5"),
    ]
    with h5py.File(store) as file:
        assert file["baselines/turn_flow"][0] == approx([0, 10]) == column(turns, "flow")


@pytest.mark.parametrize("choice", ["mendell-elston", "trees", "monte-carlo"])
def test_a_penalty_is_perceived_without_error(solve, tmp_path, choice):
    network = with_turns(small_network(tmp_path, BLOCK, ["O D 1000"]), tmp_path, ["a,b,3.2"])
    store = solve(network, alpha=0.05, model={"choice": choice})
    assert flows_of(store)["c"] == approx(1000 * norm.cdf(0.2 / (3 * 0.05) ** 0.5), abs=8)


def test_listing_free_turns_brings_no_loop_into_use(solve, tmp_path):
    network = with_turns(small_network(tmp_path, BLOCK, ["O D 10"]), tmp_path, ["a,b,0", "e,b,0"])
    assert flows_of(solve(network, alpha=3))["c"] == 0


def test_u_turns_false_leaves_those_with_a_penalty_of_their_own(solve, tmp_path):
    links = [*BLOCK, "in X S 0.1 0", "out S X 0.1 0"]
    network = small_network(tmp_path, links, ["O D 10"])

    def turning_round(rows, **more):
        return flows_of(solve(with_turns(network, tmp_path, rows, **more), alpha=0))["in"]

    assert turning_round(["a,b,inf"]) == 10
    assert turning_round(["a,b,inf"], u_turns=False) == 0
    assert turning_round(["a,b,inf", "in,out,1"], u_turns=False) == 10


def drawn_out(folder):
    """The town with a node for each end of each link, and a link of fixed cost for each turn."""
    links = read_csv(TOWN["links"])
    rules = {
        (f"{row['from_node']}-{row['via_node']}", f"{row['via_node']}-{row['to_node']}"): row
        for row in read_csv(TURNS["turns"])
    }
    lines = ["link_id,from_node,to_node,free_flow_time,capacity,length"]
    for link in links:
        own = link["link_id"]
        lines.append(f"{own},{own}:a,{own}:b,{link['free_flow_time']},{link['capacity']},0")
        lines.append(f",{link['from_node']},{own}:a,0,1,0")
        lines.append(f",{own}:b,{link['to_node']},0,1,0")
        for onward in (each["link_id"] for each in links if each["from_node"] == link["to_node"]):
            penalty = rules.get((own, onward), {"penalty": "0"})["penalty"]
            if penalty != "banned":
                lines.append(f",{own}:b,{onward}:a,0,1,{penalty}")
    (folder / "drawn.csv").write_text("\n".join(lines))
    return {
        **TOWN,
        "links": str(folder / "drawn.csv"),
        "through_zones": False,
        "distance_factor": 1,
    }


@pytest.mark.parametrize("method, error", [("wardrop", 1e-8), ("routes", 1e-3), ("trees", 6e-3)])
def test_a_turn_table_gives_the_flows_of_its_junctions_drawn_out(solve, tmp_path, method, error):
    keys = METHODS[method]
    if method == "routes":
        keys = {**keys, "model": {"missed_share": 0.0005}}
    by_table, by_hand = flows_of(solve(TURNS, **keys)), flows_of(solve(drawn_out(tmp_path), **keys))
    expected = [by_hand[link] for link in by_table]
    assert flow_error(by_table.values(), expected) < error
    assert flow_error(flows_of(solve(TOWN, **keys)).values(), expected) > 0.01


def test_a_closure_that_leaves_only_a_banned_turn_names_it(tmp_path):
    network = with_turns(small_network(tmp_path, BLOCK, ["O D 10"]), tmp_path, ["a,b,inf"])
    study = write_study(
        tmp_path / "s.yaml", network, alpha=0, scenarios=[{"name": "works", "closed": "d"}]
    )
    said = tollsweep("check", study, status=2).stderr
    assert "but by a banned turn" in said and "from link a to link b at node X" in said


def test_turn_flows_follow_a_toll_and_add_up_to_their_links(solve, tmp_path):
    pairs = [(a, b) for a in read_csv(TOWN["links"]) for b in read_csv(TOWN["links"])]
    rows = [
        f"{a['link_id']},{b['link_id']},0.1" for a, b in pairs if a["to_node"] == b["from_node"]
    ]
    scheme = {"name": "s", "links": {"cordon": CENTRE}, "optimize": {"max": 9}}
    store = solve(with_turns(TOWN, tmp_path, rows), alpha=0, schemes=[scheme], objective="welfare")
    turns, flows = (export(store, table, "--scheme", "s") for table in ("turns", "flows"))
    (optimum,) = export(store, "optima")
    turning = sum(column(turns, "flow"))
    assert turning == approx(sum(column(flows, "flow")) - float(optimum["trips"]))
    assert sum(column(turns, "flow_change")) == approx(sum(column(flows, "flow_change")))
    driving = sum(float(row["flow"]) * float(row["time"]) for row in flows)
    assert float(optimum["travel_time"]) == approx(driving + 0.1 * turning)


def test_no_flow_in_lima_takes_a_turn_that_its_movements_leave_out(solve):
    network = {
        "links": shared("public/gmns/lima/link.csv"),
        "demand": shared("public/gmns/lima/demand.csv"),
        "turns": shared("public/gmns/lima_movements/movement.csv"),
        "length_unit": "foot",
    }
    store = solve(network, alpha=[0, 0.05], model={"flow_error": 0.02})
    with h5py.File(store) as file:
        nodes = file["network/node"].asstr()[:]
        ends = nodes[file["demand/destination_index"][:].astype(int)]
        trips = list(zip(ends, file["demand/trips"][:]))
    named = {row["node_id"] for row in read_csv(network["turns"])}
    for alpha in "0", "0.05":
        unlisted = dict.fromkeys(nodes, 0.0)  # What enters a node, and neither ends nor is listed.
        for row in export(store, "flows", "--alpha", alpha):
            unlisted[row["to_node"]] += float(row["flow"])
        for row in export(store, "turns", "--alpha", alpha):
            unlisted[row["via_node"]] -= float(row["flow"])
        for node, count in trips:
            unlisted[node] -= count
        assert max(abs(unlisted[node]) for node in named) < 0.01
