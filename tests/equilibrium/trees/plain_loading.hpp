// The loading by sampled trees, one traveller at a time with Dijkstra's method: the reference for
// the vector kernels.
#pragma once

#include "tollsweep/equilibrium/trees/tree_loader.hpp"

namespace tollsweep {

struct PlainLoading {
  Vector flow;
  Vector valued_flow;
  Vector felt_flow;
  Vector user_cost;
};

inline PlainLoading load_plainly(const TreeSamples& samples, const TreeCosts& costs) {
  const Layers& layers = *samples.layers;
  const Network& network = layers.network();

  const Vector zeros(layers.arc_count());
  PlainLoading result{zeros, zeros, zeros, Vector(layers.size())};
  const auto load = [&](const SampledOrigin& from, const LayerOrigin& member) {
    const Routing& routing = layers.routing(member.layer);
    const Graph graph = layers.graph_of(layers[member.layer].segment);
    ShortestPathTree tree(graph);
    for (int sample = 0; sample < from.batches * kBatchLanes; ++sample) {
      const int batch = sample / kBatchLanes;
      const int lane = sample % kBatchLanes;
      const double value = samples.values(from, batch).lane[lane];
      const double share =
          from.cuts ? (*from.cuts)[batch + 1] - (*from.cuts)[batch] : 1.0 / from.batches;
      const auto perceived = [&](int arc) {
        const auto tag = static_cast<std::uint32_t>(hash_of(samples.seed, network.road_of(arc)));
        return costs.cost[arc] +
               samples.deviation[arc] *
                   samples.noise.view().errors(tag, samples.key(from, batch)).lane[lane];
      };
      Vector cost = routing.penalty;
      routing.for_each_road([&](int edge, int link) {
        cost[edge] +=
            std::max(perceived(link), 0.0) + costs.charge[layers.arc(member.layer, edge)] / value;
      });
      tree.grow(routing.start[member.origin.node], cost);
      for (int pair = member.origin.begin; pair < member.origin.end; ++pair) {
        const OdPair& od = network.pairs[pair];
        const double trips = od.trips * share / kBatchLanes;
        const int home = layers.no_travel_arc(member.layer, pair);
        const double at_home =
            od.elastic() ? perceived(network.no_travel_arc(pair)) + costs.charge[home] / value
                         : kInfinity;
        result.user_cost[member.layer] +=
            value * trips * std::min(at_home, tree.distance(routing.end[od.destination]));
        if (at_home < tree.distance(routing.end[od.destination])) {
          result.flow[home] += trips;
          continue;
        }
        std::vector<int> route;
        tree.append_route(routing.end[od.destination], route);
        for (const int edge : route) {
          const int arc = layers.arc(member.layer, edge);
          const int link = routing.link[edge];
          result.flow[arc] += trips;
          result.valued_flow[arc] += value * trips;
          result.felt_flow[arc] +=
              link == Routing::kNone || perceived(link) >= 0 ? value * trips : 0;
        }
      }
    }
  };
  for (const SampledOrigin& from : samples.origins) {
    for (const LayerOrigin& member : from.day) load(from, member);
  }
  return result;
}

}  // namespace tollsweep
