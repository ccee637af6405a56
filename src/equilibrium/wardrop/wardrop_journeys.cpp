#include <algorithm>

#include "tollsweep/equilibrium/wardrop/proportional_flows.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

// One layer's meters, per link.
struct LayerMeters {
  std::span<const double> time;
  std::span<const double> paid;
  std::span<const double> tolled;
};

// Means over some trips, of which `tolled` is the share that has met a toll of the scheme.
struct Readings {
  void add(double weight, const Readings& more) {
    time += weight * more.time;
    paid += weight * more.paid;
    tolled += weight * more.tolled;
  }
  Readings after(int link, const LayerMeters& meters) const {
    return {time + meters.time[link], paid + meters.paid[link],
            std::max(tolled, meters.tolled[link])};
  }

  double time = 0;
  double paid = 0;
  double tolled = 0;
};

std::vector<Readings> readings_by_step(const OriginRoutes& from, const LayerMeters& meters) {
  std::vector<Readings> readings(from.steps.size());
  for (int step = 1; step < size_of(readings); ++step) {
    readings[step] = readings[from.steps[step].previous].after(from.steps[step].link, meters);
  }
  return readings;
}

// Of all that one origin sends into each node. Nothing where some of its flow runs in a circle, as
// it can on links that cost nothing.
std::vector<Readings> readings_by_node(const Graph& graph, int origin, const Vector& flow,
                                       const LayerMeters& meters) {
  std::vector<int> awaited(graph.node_count());
  Vector inflow(graph.node_count());
  for (const auto [head, link] : graph.edges) {
    awaited[head] += flow[link] > 0 ? 1 : 0;
    inflow[head] += flow[link];
  }
  std::vector<int> ready;
  for (int node = 0; node < graph.node_count(); ++node) {
    if (awaited[node] == 0 || node == origin) ready.push_back(node);
  }
  awaited[origin] = -1;
  std::vector<Readings> readings(graph.node_count());
  for (std::size_t next = 0; next < ready.size(); ++next) {
    const int node = ready[next];
    for (const auto [head, link] : graph.leaving(node)) {
      if (flow[link] == 0 || head == origin) continue;
      readings[head].add(flow[link] / inflow[head], readings[node].after(link, meters));
      if (--awaited[head] == 0) ready.push_back(head);
    }
  }
  return ready.size() == readings.size() ? readings : std::vector<Readings>();
}

// The latest round of shortest paths left each pair's among its routes.
void add_costs(const OriginRoutes& from, const Vector& link_cost, const ArcState& state,
               Journeys& result) {
  const Layer& layer = (*state.layers)[from.layer];
  Vector cost;
  from.sum_along(link_cost, cost);
  from.for_each_pair([&](std::span<const OriginRoutes::Route> routes) {
    const int pair = routes[0].pair;
    const bool elastic = state.is_elastic(from.layer, pair);
    double least = kInfinity;
    if (!elastic) least = state.home_cost(from.layer, pair);
    for (const OriginRoutes::Route& route : routes) {
      if (route.step != OriginRoutes::kAtHome) least = std::min(least, cost[route.step]);
    }
    const double whole = state.layers->pce_trips(from.layer, pair) * least;
    const double value = layer.value / layer.users->pce;
    result.cost[pair] += value * whole;
    result.user_cost[pair] += value * (elastic ? state.user_cost(from.layer, pair, least) : whole);
  });
}

void add_layer(std::span<const OriginRoutes* const> origins, const ArcState& state,
               const Graph& graph, const Meters& all_meters, Journeys& result) {
  const Layers& layers = *state.layers;
  const Network& network = layers.network();
  const int layer = origins.front()->layer;
  const LayerMeters meters{all_meters.time, layers.links_of(layer, all_meters.paid),
                           layers.links_of(layer, all_meters.tolled)};
  Vector link_cost(layers.link_count());
  std::vector<bool> charged(layers.link_count());
  for (int link = 0; link < layers.link_count(); ++link) {
    link_cost[link] = state.cost[link] + state.charge[layers.arc(layer, link)];
    charged[link] = meters.paid[link] + meters.tolled[link] > 0;
  }
  RouteSwaps swaps(state);
  for (const OriginRoutes* from : origins) swaps.add(0, *from, state);
  const ProportionalFlows shared(network, origins, forks_near(charged, swaps, network));
  Vector flow, scratch;
  for (int index = 0; index < size_of(origins); ++index) {
    const OriginRoutes& from = *origins[index];
    add_costs(from, link_cost, state, result);
    std::vector<Readings> mixed;
    if (shared.involves(index)) {
      flow.assign(layers.link_count(), 0.0);
      from.add_flows(flow, scratch);
      shared.correct(index, flow);
      mixed = readings_by_node(graph, from.origin.node, flow, meters);
    }
    const std::vector<Readings> by_step =
        mixed.empty() ? readings_by_step(from, meters) : std::vector<Readings>();
    for (const auto& [pair, step, fingerprint, load] : from.routes) {
      if (step == OriginRoutes::kAtHome) continue;
      const Readings& own = mixed.empty() ? by_step[step] : mixed[network.pairs[pair].destination];
      result.add(pair, load / layers[layer].users->pce, own.time, own.paid, own.tolled);
    }
  }
}

}  // namespace

Journeys WardropAssignment::journeys(const Meters& meters) {
  Journeys result(size_of(layers_->network().pairs));
  std::vector<std::vector<const OriginRoutes*>> by_layer(layers_->size());
  for (const auto& from : origins_) by_layer[from->layer].push_back(from.get());
  for (int layer = 0; layer < layers_->size(); ++layer) {
    const Graph& graph = (*graphs_)[(*layers_)[layer].user_class];
    if (!by_layer[layer].empty()) add_layer(by_layer[layer], state_, graph, meters, result);
  }
  return result;
}

}  // namespace tollsweep
