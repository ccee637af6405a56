#include "tollsweep/equilibrium/wardrop/tangles.hpp"

#include <algorithm>
#include <utility>

namespace tollsweep {
namespace {

// For a node's number in its tangle.
constexpr int kUnnumbered = 0;
constexpr int kBeingNumbered = -1;

}  // namespace

TangleFinder::TangleFinder(const Roads& roads, const ArcState& state, double slack, bool with_homes)
    : roads_(roads),
      state_(state),
      slack_(slack),
      with_homes_(with_homes && state.layers->has_no_travel()),
      ways_(state.layers->routing()),
      open_(*state.layers),
      nodes_(2 * open_.flow.size()),
      in_tree_(open_.flow.size()),
      made_(open_.flow.size()),
      side_flow_(open_.ends.size()) {}

// Nobody can trade places onto a link that nobody uses.
void TangleFinder::take_layer(int layer) {
  if (layer == std::exchange(layer_, layer)) return;
  const Layers& layers = *state_.layers;
  state_.edge_costs(layer, cost_);
  const auto is_used = [&](int edge) {
    const int link = layers.routing(layer).link[edge];
    return link == Routing::kNone || state_.load[link] > 0;
  };
  std::vector<int> entries(ways_.states);
  for (const auto [head, edge] : roads_.graphs[layers[layer].segment].exits)
    entries[head] += is_used(edge) ? 1 : 0;
  merging_.clear();
  for (const Roads::Edge& each : roads_.through_edges[layers[layer].segment]) {
    if (entries[each.head] > 1 && is_used(each.edge)) merging_.push_back(each);
  }
}

void TangleFinder::label_nodes(const Bush& bush) {
  std::ranges::fill(in_tree_, kInfinity);
  in_tree_[bush.origin.node] = 0;
  nodes_[bush.origin.node] = {kNone, kNone, kNone, kNone, kNone, kUnnumbered};
  int place = 0;
  for (const int edge : bush.tree) {
    const auto [tail, head] = open_.ends[edge];
    nodes_[head] = {place++, tail, edge, kNone, kNone, kUnnumbered};
    in_tree_[head] = in_tree_[tail] + cost_[edge];
  }
}

void TangleFinder::list_rivals(const Bush& bush, bool forward_only) {
  rivals_.clear();
  for (const auto [edge, flow] : bush.sides) {
    const auto [tail, head] = open_.ends[edge];
    side_flow_[edge] = flow;
    if (flow > 0) add_rival({edge, tail, head, flow});
  }
  const double* in_tree = in_tree_.data();
  const auto consider = [&](int tail, int head, int edge) {
    const bool is_tied = in_tree[tail] + cost_[edge] < in_tree[head] + slack_;
    if (static_cast<int>(is_tied) + static_cast<int>(nodes_[head].way != edge) < 2) [[likely]] {
      return;
    }
    if (side_flow_[edge] == 0 && (!forward_only || nodes_[tail].place < nodes_[head].place))
      add_rival({edge, tail, head, 0});
  };
  const Graph& graph = roads_.graphs[(*state_.layers)[bush.layer].segment];
  if (const int origin = bush.origin.node; graph.through[origin] == 0) {
    for (const auto [head, edge] : graph.leaving(origin)) consider(origin, head, edge);
  }
  for (const auto [tail, head, edge] : merging_) consider(tail, head, edge);
  for (const Bush::Side& side : bush.sides) side_flow_[side.edge] = 0;
  if (with_homes_) list_homes(bush);
}

void TangleFinder::list_homes(const Bush& bush) {
  bush.for_each_pair(*state_.layers, [&](int pair, int destination, double made) {
    const double cost = state_.home_cost(bush.layer, pair);
    if (cost == kInfinity) return;
    const double at_home = std::max(0.0, state_.layers->pce_trips(bush.layer, pair) - made);
    if (std::abs(cost - in_tree_[destination]) > slack_ && made * at_home == 0) return;
    const int end = ways_.states + destination;
    nodes_[end] = {end, destination, ways_.arrival(destination), kNone, kNone, kUnnumbered};
    made_[destination] = made;
    add_rival({ways_.home(destination), bush.origin.node, end, at_home});
  });
}

// It closes a cycle with the tree, and cycles that share an edge are in one tangle.
void TangleFinder::add_rival(Rival rival) {
  cycle_.clear();
  int one = rival.tail;
  int other = rival.head;
  while (one != other) {
    int& later = nodes_[one].place > nodes_[other].place ? one : other;
    cycle_.push_back(later);
    later = nodes_[later].tail;
  }
  if (other == rival.head) return;  // It leads back onto its own route.
  const int index = rival.joined = size_of(rivals_);
  rival.next = std::exchange(nodes_[rival.head].first_rival, index);
  rivals_.push_back(rival);
  for (const int node : cycle_) {
    if (const int earlier = std::exchange(nodes_[node].owner, index); earlier != kNone)
      rivals_[tangle_of(earlier)].joined = index;
  }
}

int TangleFinder::tangle_of(int rival) {
  while (rivals_[rival].joined != rival)
    rival = rivals_[rival].joined = rivals_[rivals_[rival].joined].joined;
  return rival;
}

// Those into the node come after those into all that feed it. Returns false on meeting a circle.
bool TangleFinder::write_steps_to(int node, int tangle, std::vector<Tangles::Step>& steps) {
  const auto is_inside = [&](int each) {
    return nodes_[each].owner != kNone && tangle_of(nodes_[each].owner) == tangle;
  };
  Node& own = nodes_[node];
  if (!is_inside(node) || own.number > 0) return true;
  if (std::exchange(own.number, kBeingNumbered) == kBeingNumbered) return false;
  if (!write_steps_to(own.tail, tangle, steps)) return false;
  for (int index = own.first_rival; index != kNone; index = rivals_[index].next) {
    if (!write_steps_to(rivals_[index].tail, tangle, steps)) return false;
  }
  own.number = ++numbered_;
  const auto add_step = [&](int way, int tail, double flow) {
    steps.push_back({way, is_inside(tail) ? nodes_[tail].number : 0, own.number, flow});
  };
  const bool is_state = node < ways_.states;
  add_step(own.way, own.tail, is_state ? open_.flow[node] : made_[own.tail]);
  for (int index = own.first_rival; index != kNone; index = rivals_[index].next) {
    const Rival& rival = rivals_[index];
    add_step(rival.way, rival.tail, rival.flow);
  }
  return true;
}

bool TangleFinder::write(int origin, Tangles& tangles) {
  std::vector<Tangles::Step>& steps = tangles.steps;
  cycle_.resize(rivals_.size());
  std::iota(cycle_.begin(), cycle_.end(), 0);
  std::ranges::sort(cycle_, {}, [&](int rival) { return std::pair(tangle_of(rival), rival); });
  for (auto rival = cycle_.begin(); rival != cycle_.end();) {
    const int begin = size_of(steps);
    const int tangle = tangle_of(*rival);
    for (numbered_ = 0; rival != cycle_.end() && tangle_of(*rival) == tangle; ++rival) {
      if (!write_steps_to(rivals_[*rival].head, tangle, steps)) return false;
    }
    const int period = (*state_.layers)[layer_].period;
    std::uint64_t key = 0;
    double flow = 0;
    for (const Tangles::Step& step : std::span(steps).subspan(begin)) {
      key += arc_tag(period * ways_.count() + step.way);
      flow += step.flow;
    }
    if (flow > 0) tangles.all.push_back({key, origin, period, begin, size_of(steps)});
  }
  return true;
}

// Edges that cost nothing can be tied both ways round. Then only those count that keep to the order
// of the bush.
void TangleFinder::add(int origin, const Bush& bush, Tangles& tangles) {
  take_layer(bush.layer);
  const std::size_t before = tangles.all.size();
  for (const bool forward_only : {false, true}) {
    label_nodes(bush);
    list_rivals(bush, forward_only);
    if (rivals_.empty()) return;
    open_.open(bush);
    if (write(origin, tangles)) return;
    tangles.all.resize(before);
  }
}

}  // namespace tollsweep
