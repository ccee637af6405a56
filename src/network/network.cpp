#include "tollsweep/network/network.hpp"

#include <algorithm>

namespace tollsweep {

std::vector<Origin> origins_of(const Network& network) {
  std::vector<Origin> origins;
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    const int node = network.pairs[pair].origin;
    if (origins.empty() || origins.back().node != node) origins.push_back({node, pair, pair});
    ++origins.back().end;
  }
  return origins;
}

int arc_count(const Network& network) {
  const bool elastic = std::ranges::any_of(network.pairs, &OdPair::elastic);
  return network.link_count() + (elastic ? size_of(network.pairs) : 0);
}

double total_trips(const Network& network) {
  double trips = 0;
  for (const OdPair& pair : network.pairs) trips += pair.trips;
  return trips;
}

const std::string& arc_id(const Network& network, int arc) {
  return arc < network.link_count() ? network.links[arc].id
                                    : network.pairs[arc - network.link_count()].no_travel_id;
}

double time_scale(const Network& network) {
  double squares = 0;
  int open = 0;
  for (const Link& link : network.links) {
    if (!link.open()) continue;
    squares += link.free_flow_time * link.free_flow_time;
    ++open;
  }
  return squares > 0 ? std::sqrt(squares / open) : 1;
}

}  // namespace tollsweep
