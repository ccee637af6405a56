#include "tollsweep/equilibrium/wardrop/renewal.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/assignment.hpp"

namespace tollsweep {

Roads::Roads(const Layers& layers) {
  for (int segment = 0; segment < layers.network().segment_count(); ++segment) {
    const Graph& graph = graphs.emplace_back(layers.graph_of(segment));
    std::vector<Edge>& own = through_edges.emplace_back();
    for (const auto [head, edge] : graph.exits) {
      if (graph.through[graph.tail[edge]] != 0) own.push_back({graph.tail[edge], head, edge});
    }
  }
}

Renewal::Renewal(const Roads& roads, const ArcState& state)
    : roads_(roads),
      state_(state),
      ends_(state.layers->routing().ends),
      queue_(state.layers->routing().state_count()),
      cost_(ends_.size()),
      in_tree_(state.layers->routing().state_count()),
      distance_(in_tree_.size()),
      best_edge_(distance_.size()),
      listed_(distance_.size()) {}

void Renewal::take_costs(int layer) {
  if (layer == layer_ && version_ == state_.version) return;
  layer_ = layer;
  version_ = state_.version;
  state_.edge_costs(layer, cost_);
  queue_.set_costs(cost_);
}

void Renewal::follow_bush(const Bush& from) {
  const EdgeEnds* ends = ends_.data();
  const double* cost = cost_.data();
  double* distance = distance_.data();
  double* in_tree = in_tree_.data();
  int* best_edge = best_edge_.data();
  std::ranges::fill(distance_, kInfinity);
  distance[from.origin.node] = in_tree[from.origin.node] = 0;
  auto side = from.sides.begin();
  const auto next_head = [&] { return side == from.sides.end() ? -1 : ends[side->edge].head; };
  int side_head = next_head();
  for (const int edge : from.tree) {
    const auto [tail, head] = ends[edge];
    in_tree[head] = in_tree[tail] + cost[edge];
    double least = distance[tail] + cost[edge];
    int best = edge;
    for (; side_head == head; ++side, side_head = next_head()) {
      const double other = distance[ends[side->edge].tail] + cost[side->edge];
      best = other < least ? side->edge : best;
      least = std::min(least, other);
    }
    distance[head] = least;
    best_edge[head] = best;
  }
}

// Labels are corrected, nearest first, from the distances within the bush.
void Renewal::search(const Bush& from) {
  take_costs(from.layer);

  follow_bush(from);
  const int segment = (*state_.layers)[from.layer].segment;
  const Graph& graph = roads_.graphs[segment];
  const double* cost = cost_.data();
  double* distance = distance_.data();
  const auto relax = [&](int tail, int head, int edge) {
    const double total = distance[tail] + cost[edge];
    if (!(total < distance[head])) [[likely]] {
      return;
    }
    distance[head] = total;
    best_edge_[head] = edge;
    if (graph.through[head] != 0) queue_.offer(head, total);
  };
  for (const auto [head, edge] : graph.leaving(from.origin.node))
    relax(from.origin.node, head, edge);
  if (!from.tree.empty()) {
    for (const auto [tail, head, edge] : roads_.through_edges[segment]) {
      if (distance[tail] + cost[edge] < distance[head] && !queue_.holds(tail))
        relax(tail, head, edge);
    }
  }
  queue_.drain(distance_, [&](int node) {
    for (const auto [head, edge] : graph.leaving(node)) relax(node, head, edge);
  });
}

const Vector& Renewal::least_costs(const Bush& from) {
  least_cost_.resize(from.origin.end - from.origin.begin);
  from.for_each_pair(*state_.layers, [&](int pair, int destination, double) {
    least_cost_[pair - from.origin.begin] =
        std::min(distance_[destination], state_.home_cost(from.layer, pair));
  });
  return least_cost_;
}

// The flows cost what the trips would in the tree, and what each side edge adds to that.
Gap Renewal::gap_of(const Bush& from) {
  const Layers& layers = *state_.layers;
  double excess = 0;
  double least_total = 0;
  from.for_each_pair(layers, [&](int, int destination, double made) {
    excess += made * (in_tree_[destination] - distance_[destination]);
    least_total += made * distance_[destination];
  });
  for (const auto [edge, flow] : from.sides)
    excess += flow * (in_tree_[ends_[edge].tail] + cost_[edge] - in_tree_[ends_[edge].head]);
  Gap gap{excess, least_total + excess, least_total};
  if (!state_.has_homes()) return gap;

  least_costs(from);
  gap.user_cost = 0;
  from.for_each_pair(layers, [&](int pair, int destination, double made) {
    const double least = least_cost_[pair - from.origin.begin];
    const double trips = layers.pce_trips(from.layer, pair);
    gap.user_cost += trips * least;
    if (const double home = state_.home_cost(from.layer, pair); home < kInfinity) {
      gap.excess += made * (distance_[destination] - least) + (trips - made) * (home - least);
      gap.total += (trips - made) * home;
    }
  });
  return gap;
}

// Returns whether they differ from the bush's, like the next.
bool Renewal::list_sides(const Bush& from) {
  sides_.clear();
  auto side = from.sides.begin();
  const auto next_head = [&] {
    while (side != from.sides.end() && side->flow == 0) ++side;
    return side == from.sides.end() ? -1 : ends_[side->edge].head;
  };
  int side_head = next_head();
  for (const int edge : from.used_tree()) {
    const int head = ends_[edge].head;
    const int best = best_edge_[head];
    bool has_best = edge == best;
    for (; side_head == head; ++side, side_head = next_head()) {
      sides_.push_back(*side);
      has_best = has_best || side->edge == best;
    }
    if (!has_best) sides_.push_back({best, 0});
  }
  return sides_ != from.sides;
}

bool Renewal::list_unused(const Bush& from) {
  const auto unused = std::span(from.tree).subspan(from.used);
  const auto is_best = [&](int edge) { return best_edge_[ends_[edge].head] == edge; };
  if (!from.tree.empty() && std::ranges::all_of(unused, is_best)) return false;
  unused_.clear();
  std::ranges::fill(listed_, from.tree.empty() ? 0 : 1);
  for (const int edge : unused) listed_[ends_[edge].head] = 0;
  listed_[from.origin.node] = 1;
  for (const int edge : unused) append_unused(ends_[edge].head);
  if (!from.tree.empty()) return true;
  // Nearest first, so that an edge seldom has to wait for the one before it in a pass.
  for (int node = 0; node < size_of(distance_); ++node) {
    if (distance_[node] < kInfinity) queue_.offer(node, distance_[node]);
  }
  queue_.drain(distance_, [&](int node) { append_unused(node); });
  return true;
}

// With those before it on its shortest route.
void Renewal::append_unused(int node) {
  const std::ptrdiff_t first = std::ssize(unused_);
  for (; listed_[node] == 0; node = ends_[best_edge_[node]].tail) {
    listed_[node] = 1;
    unused_.push_back(best_edge_[node]);
  }
  std::reverse(unused_.begin() + first, unused_.end());
}

void Renewal::plant(Bush& bush) {
  const Layers& layers = *state_.layers;
  search(bush);
  Vector made;
  bush.for_each_pair(layers, [&](int pair, int destination, double trips) {
    if (!(distance_[destination] < kInfinity)) throw CostOverflow();
    if (state_.has_homes())
      made.push_back(state_.home_cost(bush.layer, pair) < distance_[destination] ? 0 : trips);
  });
  list_unused(bush);
  bush.tree = unused_;
  bush.made = std::move(made);
}

Gap Renewal::renew(std::shared_ptr<Bush>& own) {
  search(*own);
  const Gap gap = gap_of(*own);
  if (!std::isfinite(gap.excess + gap.total)) throw CostOverflow();
  const bool new_sides = list_sides(*own);
  const bool new_unused = list_unused(*own);
  if (new_sides) writable(own).sides = std::vector(sides_);  // With no spare room.
  if (new_unused) std::ranges::copy_backward(unused_, writable(own).tree.end());
  return gap;
}

DayRenewal::DayRenewal(const Roads& roads, const ArcState& state,
                       std::vector<std::shared_ptr<Bush>>& bushes)
    : layers_(*state.layers), bushes_(bushes), demand_(layers_.period_count()) {
  periods_.reserve(demand_.size());
  while (periods_.size() < demand_.size()) periods_.emplace_back(roads, state);
}

std::span<const Demand<double>> DayRenewal::demand(OriginDay day) {
  for (Demand<double>& each : demand_) each.ask_nothing();
  const bool responds = bushes_[day.front().index]->untolled_cost != nullptr;
  for (const LayerOrigin& member : day) {
    const Bush& bush = *bushes_[member.index];
    const Vector& least = of(member).least_costs(bush);
    Demand<double>& own = demand_[member.period];
    own.ask(bush.origin.begin, bush.origin.end, responds ? *bush.untolled_cost : least, least);
    if (responds) continue;
    own.user_cost = least;
    own.retimed.clear();
  }
  if (responds) layers_.demand_rule(day.front().layer).apply(demand_);
  return demand_;
}

void DayRenewal::renew(OriginDay day, std::span<Gap> gaps) {
  for (const LayerOrigin& member : day)
    gaps[member.index] = of(member).renew(bushes_[member.index]);
  if (!bushes_[day.front().index]->untolled_cost) return;
  demand(day);
  for (const LayerOrigin& member : day) {
    const Demand<double>& wanted = demand_[member.period];
    Gap gap = gaps[member.index];
    gap.user_cost = 0;
    bushes_[member.index]->for_each_pair(layers_, [&](int pair, int, double made) {
      const int index = pair - wanted.begin;
      const double trips = layers_.pce_trips(member.layer, pair);
      gap.user_cost += trips * wanted.user_cost[index];
      gap.excess += std::abs(trips * wanted.share[index] - made) * wanted.cost[index];
    });
    gaps[member.index] = gap;
  }
}

}  // namespace tollsweep
