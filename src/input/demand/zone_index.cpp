#include "input/demand/zone_index.hpp"

#include <algorithm>

namespace tollsweep {

ZoneIndex::ZoneIndex(const LinkFile& links, const Network& network)
    : links_(&links), has_own_numbers_(std::ranges::any_of(links.zone_nodes, [](const auto& z) {
        return z.second != std::vector{z.first};
      })) {
  for (int node = 0; node < network.node_count(); ++node) node_of_[network.node_ids[node]] = node;
}

const std::vector<int>& ZoneIndex::nodes_of(const std::string& zone) {
  const auto [entry, is_new] = zones_.try_emplace(zone);
  const auto listed = links_->zone_nodes.find(zone);
  const bool is_listed = listed != links_->zone_nodes.end();
  // Where zones have their own numbering, a node that only shares a zone's number is not it.
  if (!is_new || (!is_listed && has_own_numbers_)) return entry->second;
  for (const std::string& id : is_listed ? listed->second : std::vector{zone}) {
    if (const auto node = node_of_.find(id); node != node_of_.end()) {
      entry->second.push_back(node->second);
    }
  }
  return entry->second;
}

}  // namespace tollsweep
