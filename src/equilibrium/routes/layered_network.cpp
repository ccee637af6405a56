#include "tollsweep/equilibrium/routes/layered_network.hpp"

namespace tollsweep {

Network layered_network(const Layers& layers) {
  const Network& roads = layers.network();
  Network all;
  for (int layer = 0; layer < layers.size(); ++layer) {
    const int first_node = all.node_count();
    all.node_ids.resize(first_node + roads.node_count());
    all.through.insert(all.through.end(), roads.through.begin(), roads.through.end());
    for (const Link& link :
         std::span(roads.links).subspan(layers.routing(layer).first_link, roads.road_count())) {
      all.links.push_back({"", first_node + link.from, first_node + link.to, link.free_flow_time});
    }
    for (const int link : layers[layer].users->banned)
      all.links[layer * roads.road_count() + link].free_flow_time = kInfinity;
    for (int pair = layers[layer].begin_pair; pair < layers[layer].end_pair; ++pair) {
      const OdPair& od = roads.pairs[pair];
      all.pairs.push_back({first_node + od.origin, first_node + od.destination,
                           layers[layer].share * od.trips, od.no_travel_cost});
    }
  }
  return all;
}

Routing layered_routing(const Layers& layers) {
  const Routing& own = layers.routing();
  Routing all;
  all.plain = own.plain;
  const auto append = [](auto& list, const auto& more) {
    list.insert(list.end(), more.begin(), more.end());
  };
  for (int layer = 0; layer < layers.size(); ++layer) {
    const int first = all.state_count();
    for (const auto [tail, head] : own.ends) all.ends.push_back({first + tail, first + head});
    for (const int link : own.link)
      all.link.push_back(link == Routing::kNone ? link
                                                : layer * layers.network().road_count() + link);
    for (const int state : own.start) all.start.push_back(first + state);
    for (const int state : own.end) all.end.push_back(first + state);
    append(all.turn, own.turn);
    append(all.penalty, own.penalty);
    append(all.fare, own.fare);
    append(all.through, own.through);
  }
  return all;
}

Vector spread_over_layers(const Layers& layers, std::span<const double> per_arc) {
  Vector values;
  for (int layer = 0; layer < layers.size(); ++layer) {
    const auto own =
        per_arc.subspan(layers.routing(layer).first_link, layers.network().road_count());
    values.insert(values.end(), own.begin(), own.end());
  }
  for (int layer = 0; layers.has_no_travel() && layer < layers.size(); ++layer) {
    for (int pair = layers[layer].begin_pair; pair < layers[layer].end_pair; ++pair)
      values.push_back(per_arc[layers.network().no_travel_arc(pair)]);
  }
  return values;
}

}  // namespace tollsweep
