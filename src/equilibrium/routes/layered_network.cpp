#include "tollsweep/equilibrium/routes/layered_network.hpp"

namespace tollsweep {

Network layered_network(const Layers& layers) {
  const Network& roads = layers.network();
  Network all;
  for (int layer = 0; layer < layers.size(); ++layer) {
    const int first_node = all.node_count();
    all.node_ids.resize(first_node + roads.node_count());
    all.through.insert(all.through.end(), roads.through.begin(), roads.through.end());
    for (const Link& link : roads.links) {
      all.links.push_back({"", first_node + link.from, first_node + link.to, link.free_flow_time});
    }
    for (const int link : layers[layer].users->banned)
      all.links[layers.arc(layer, link)].free_flow_time = kInfinity;
    for (int pair = layers[layer].begin_pair; pair < layers[layer].end_pair; ++pair) {
      const OdPair& od = roads.pairs[pair];
      all.pairs.push_back({first_node + od.origin, first_node + od.destination,
                           layers[layer].share * od.trips, od.no_travel_cost});
    }
  }
  return all;
}

Vector spread_over_layers(const Layers& layers, std::span<const double> per_arc) {
  Vector values(layers.arc_count());
  layers.for_each_arc([&](int, int layered, int arc) {
    if (arc < size_of(per_arc)) values[layered] = per_arc[arc];
  });
  return values;
}

}  // namespace tollsweep
