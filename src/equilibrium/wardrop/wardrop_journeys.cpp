// Follows the travellers through the bushes. Those who enter a node by different edges are mixed.
#include <algorithm>

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

// One layer's meters, per edge.
struct LayerMeters {
  // `tolled` is the share of the trips that has met a toll of the scheme.
  void add(double weight, const Readings& before, int edge, Readings& after) const {
    after.time += weight * (before.time + time[edge]);
    after.distance += weight * (before.distance + length[edge]);
    after.paid += weight * (before.paid + paid[edge]);
    after.tolled += weight * std::max(before.tolled, tolled[edge]);
  }

  Vector time;
  Vector length;
  std::span<const double> paid;
  std::span<const double> tolled;
};

// Of all that one origin sends into each node.
std::vector<Readings> readings_by_node(const Graph& graph, int origin, const Vector& flow,
                                       const LayerMeters& meters) {
  std::vector<int> awaited(graph.node_count());
  Vector inflow(graph.node_count());
  for (const auto [head, edge] : graph.exits) {
    awaited[head] += flow[edge] > 0 ? 1 : 0;
    inflow[head] += flow[edge];
  }
  std::vector<int> ready;
  for (int node = 0; node < graph.node_count(); ++node) {
    if (awaited[node] == 0 || node == origin) ready.push_back(node);
  }
  awaited[origin] = -1;
  std::vector<Readings> readings(graph.node_count());
  for (std::size_t next = 0; next < ready.size(); ++next) {
    const int node = ready[next];
    for (const auto [head, edge] : graph.leaving(node)) {
      if (flow[edge] == 0 || head == origin) continue;
      meters.add(flow[edge] / inflow[head], readings[node], edge, readings[head]);
      if (--awaited[head] == 0) ready.push_back(head);
    }
  }
  return readings;
}

// Where the totals do not depend on the ties, only a toll makes them worth sharing. In a region,
// sharing those that do not cross one would take as long as the solve.
std::vector<bool> telling_edges(const Layers& layers, const Meters& meters) {
  constexpr double kRegion = 5e6;  // Origins times edges.
  std::vector<bool> charged(layers.edge_count());
  for (int arc = 0; arc < layers.edge_arc_count(); ++arc) {
    if (meters.paid[arc] + meters.tolled[arc] > 0) charged[arc % layers.edge_count()] = true;
  }
  const auto origins = origins_of(layers.network(), layers[0].begin_pair, layers[0].end_pair);
  const bool is_region = 1.0 * size_of(origins) * layers.edge_count() > kRegion;
  if (!is_region && std::ranges::count(charged, true) > 0) charged.assign(charged.size(), true);
  return charged;
}

// `more_trips` is per state, beyond those of the bush.
void add_pairs(const Bush& bush, const Demand<double>& demand,
               const std::vector<Readings>& readings, std::span<const double> more_trips,
               const Layers& layers, Journeys& result) {
  const double pce = layers[bush.layer].users->pce;
  const double value = layers[bush.layer].value / pce;
  bush.for_each_pair(layers, [&](int pair, int destination, double made) {
    const int index = pair - bush.origin.begin;
    const double trips = layers.pce_trips(bush.layer, pair);
    result.cost[pair] += value * trips * demand.cost[index];
    result.user_cost[pair] += value * trips * demand.user_cost[index];
    result.retimed[pair] += trips * demand.leaving(index) / pce;
    result.add(pair, std::max(0.0, made + more_trips[destination]) / pce, readings[destination]);
  });
}

}  // namespace

// Kinds share pairs, and so take turns.
void WardropAssignment::add_journeys(int kind, const Meters& all_meters,
                                     const ProportionalFlows& shared, Scratch& scratch,
                                     Journeys& result) {
  const Layers& layers = *layers_;
  std::vector<LayerMeters> meters;
  for (int layer = kind * layers.period_count(); size_of(meters) < layers.period_count(); ++layer) {
    const Routing& routing = layers.routing(layer);
    meters.push_back({routing.edge_times(all_meters.time), routing.on_edges(all_meters.length),
                      layers.edges_of(layer, all_meters.paid),
                      layers.edges_of(layer, all_meters.tolled)});
  }
  const TangleWays ways(layers.routing());
  PerThread<OpenBush> opened;
  const auto add_day = [&](OriginDay day, DayRenewal& renewal) {
    for (const LayerOrigin& member : day) renewal.of(member).search(*bushes_[member.index]);
    const std::span<const Demand<double>> demand = renewal.demand(day);
    OpenBush& open = opened.mine(layers);
    for (const LayerOrigin& member : day) {
      const Bush& bush = *bushes_[member.index];
      open.open(bush);
      Vector flow(ways.count());
      open.for_each_flow(bush, [&](int edge, double own) { flow[edge] = own; });
      shared.add_changes(member.index, flow);
      for (double& own : std::span(flow).first(ways.edges)) own = std::max(own, 0.0);
      const Graph& graph = roads_->graphs[layers[member.layer].segment];
      add_pairs(bush, demand[member.period],
                readings_by_node(graph, bush.origin.node, flow, meters[member.period]),
                std::span(flow).subspan(ways.arrival(0)), layers, result);
    }
  };
  for_each_day(layers.first_day_of(kind), layers.first_day_of(kind + 1), scratch, add_day);
}

Journeys WardropAssignment::journeys(const Meters& meters) {
  Journeys result(size_of(layers_->network().pairs));
  Scratch scratch;
  ProportionalFlows own(*layers_);
  if (!is_shared_) {
    const std::vector<bool> telling = telling_edges(*layers_, meters);
    if (std::ranges::count(telling, true) > 0) find_ties(telling, own);
  }
  const ProportionalFlows& shared = is_shared_ ? *ties_ : own;
  for (int kind = 0; kind < layers_->kind_count(); ++kind)
    add_journeys(kind, meters, shared, scratch, result);
  return result;
}

std::vector<std::vector<std::vector<int>>> WardropAssignment::busy_routes(
    int origin, double least_share) const {
  const Bush& bush = *bushes_[origin];
  OpenBush open(*layers_);
  open.open(bush);
  std::vector<std::vector<Bush::Side>> into(open.flow.size());
  Vector inflow(open.flow.size());
  open.for_each_flow(bush, [&](int edge, double flow) {
    inflow[open.ends[edge].head] += flow;
    if (flow > 0) into[open.ends[edge].head].push_back({edge, flow});
  });
  std::vector<std::vector<std::vector<int>>> routes;
  bush.for_each_pair(*layers_, [&](int pair, int destination, double made) {
    auto& own = routes.emplace_back();
    struct Ending {
      int node;
      double share;
      std::vector<int> edges;  // From the destination back.
    };
    std::vector<Ending> endings = {{destination, made / layers_->pce_trips(bush.layer, pair), {}}};
    while (!endings.empty()) {
      const Ending ending = std::move(endings.back());
      endings.pop_back();
      if (ending.share < least_share) continue;
      if (ending.node == bush.origin.node)
        std::ranges::reverse(own.emplace_back(layers_->routing().links_along(ending.edges)));

      for (const auto [edge, flow] : into[ending.node]) {
        endings.push_back(
            {open.ends[edge].tail, ending.share * flow / inflow[ending.node], ending.edges});
        endings.back().edges.push_back(edge);
      }
    }
  });
  return routes;
}

}  // namespace tollsweep
