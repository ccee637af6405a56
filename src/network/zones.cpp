#include "tollsweep/network/zones.hpp"

#include <map>

#include "tollsweep/base/text.hpp"

namespace tollsweep {

ZoneList::ZoneList(const Network& network) : of_node(network.node_count(), kNone) {
  const std::vector<std::uint8_t> has_trips = trip_ends(network);
  std::map<std::pair<double, std::string>, std::vector<int>> nodes;
  for (int node = 0; node < network.node_count(); ++node) {
    const bool idle = !network.in_idle_zone.empty() && network.in_idle_zone[node] != 0;
    if (has_trips[node] == 0 && !idle) continue;
    const std::string& id = zone_id(network, node);
    nodes[{parse_number(id).value_or(kInfinity), id}].push_back(node);
  }
  for (const auto& [key, members] : nodes) {
    for (const int node : members) of_node[node] = size_of(ids);
    ids.push_back(key.second);
  }
}

std::vector<std::uint8_t> trip_ends(const Network& network) {
  std::vector<std::uint8_t> ends(network.node_count());
  for (const OdPair& pair : network.pairs) ends[pair.origin] = ends[pair.destination] = 1;
  return ends;
}

}  // namespace tollsweep
