#include "tollsweep/equilibrium/wardrop/bush_transfer.hpp"

#include <algorithm>

namespace tollsweep {

BushTransfer::BushTransfer(const Layers& from, const Layers& to)
    : open_(from), from_(from.routing()), to_(to.routing()), parts_(from_.state_count()) {}

int BushTransfer::exit_along(int link, int state, const Graph& graph) const {
  for (const auto [head, edge] : graph.leaving(state)) {
    if (to_.link[edge] == link && to_.fare[edge] != Routing::Fare::kCap) return edge;
  }
  return Routing::kNone;
}

void BushTransfer::send(int edge, double flow, const Graph& graph) {
  const auto [tail, head] = from_.ends[edge];
  if (flow == 0 || from_.link[edge] == Routing::kNone) return;
  for (const auto [state, own] : parts_[tail]) {
    const int exit = exit_along(from_.link[edge], state, graph);
    if (exit == Routing::kNone) continue;
    const double share = flow * own / inflow_[tail];
    flow_[exit] += share;
    std::vector<Part>& parts = parts_[head];
    const auto known = std::ranges::find(parts, to_.ends[exit].head, &Part::state);
    (known == parts.end() ? parts.emplace_back(Part{to_.ends[exit].head, 0}) : *known).flow +=
        share;
    inflow_[head] += share;
    outflow_[tail] += share;
  }
}

void BushTransfer::transfer(const Bush& bush, const Graph& graph, Bush& planted) {
  constexpr double kRounding = 1e-12;  // Of the flow through a state.
  for (std::vector<Part>& parts : parts_) parts.clear();
  inflow_.assign(parts_.size(), 0.0);
  outflow_ = inflow_;
  flow_.assign(to_.edge_count(), 0.0);
  parts_[bush.origin.node] = {{planted.origin.node, inflow_[bush.origin.node] = 1}};
  open_.open(bush);
  auto side = bush.sides.begin();
  for (const int edge : bush.used_tree()) {
    const int head = from_.ends[edge].head;
    send(edge, open_.flow[head], graph);
    for (; side != bush.sides.end() && from_.ends[side->edge].head == head; ++side)
      send(side->edge, side->flow, graph);
  }
  for (const int edge : bush.used_tree()) {
    const int head = from_.ends[edge].head;
    const double ending = inflow_[head] - outflow_[head];
    if (!(ending > kRounding * inflow_[head])) continue;
    for (const auto [state, own] : parts_[head]) {
      const int join = exit_along(Routing::kNone, state, graph);
      if (join != Routing::kNone) flow_[join] = ending * own / inflow_[head];
    }
  }
  for (const int edge : planted.tree) flow_[edge] = 0;
  for (int edge = 0; edge < to_.edge_count(); ++edge) {
    if (flow_[edge] > 0) planted.sides.push_back({edge, flow_[edge]});
  }
  if (!planted.made.empty()) planted.made = bush.made;
}

}  // namespace tollsweep
