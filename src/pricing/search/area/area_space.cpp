#include "tollsweep/pricing/search/area/area_space.hpp"

#include <algorithm>
#include <numeric>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {

std::vector<int> nodes_in(const NodeMask& mask) {
  std::vector<int> nodes;
  for (int node = 0; node < size_of(mask); ++node) {
    if (mask[node] != 0) nodes.push_back(node);
  }
  return nodes;
}

std::vector<int> AreaSpace::reached_from(int first, NodeMask& seen, auto enters) const {
  std::vector<int> nodes = {first};
  seen[first] = 1;
  for (std::size_t next = 0; next < nodes.size(); ++next) {
    for (const int node : neighbours_[nodes[next]]) {
      if (seen[node] != 0 || !enters(node)) continue;
      seen[node] = 1;
      nodes.push_back(node);
    }
  }
  return nodes;
}

AreaSpace::AreaSpace(const Network& network, const AreaLimits& limits,
                     const std::vector<int>& roads)
    : network_(network),
      limits_(limits),
      roads_(roads),
      neighbours_(network.node_count()),
      host_(network.node_count()),
      linked_(network.node_count()),
      required_(linked_) {
  for (const int road : open_roads(network)) {
    const Link& link = network.links[road];
    if (link.from == link.to) continue;
    neighbours_[link.from].push_back(link.to);
    neighbours_[link.to].push_back(link.from);
  }
  for (std::vector<int>& own : neighbours_) own = distinct(std::move(own));
  const ZoneList zones(network);
  std::iota(host_.begin(), host_.end(), 0);
  for (int node = 0; node < size_of(host_); ++node) {
    const std::vector<int>& own = neighbours_[node];
    if (zones.of_node[node] != ZoneList::kNone && own.size() == 1 && neighbours_[own[0]].size() > 1)
      host_[node] = own[0];
  }
  for (const int node : limits.around) required_[host_[node]] = 1;
  required_ = with_zones(std::move(required_));
  reached_from(limits.around.front(), linked_, [](int) { return true; });
  allowed_ = limits.within.empty() ? linked_ : mask_of(limits.within);
  for (int node = 0; node < size_of(host_); ++node)
    allowed_[node] = (allowed_[node] | required_[node]) & linked_[node];
  allowed_ = with_zones(std::move(allowed_));
}

NodeMask AreaSpace::mask_of(const std::vector<int>& nodes) const {
  NodeMask mask(host_.size());
  for (const int node : nodes) mask.at(node) = 1;
  return mask;
}

NodeMask AreaSpace::with_zones(NodeMask mask) const {
  for (int node = 0; node < size_of(mask); ++node) mask[node] = mask[host_[node]];
  return mask;
}

// The outside is the piece with the nodes that are not allowed, or else the largest.
std::optional<NodeMask> AreaSpace::mended(NodeMask mask) const {
  for (int node = 0; node < size_of(mask); ++node)
    mask[node] = (mask[node] | required_[node]) & allowed_[node];
  mask = with_zones(std::move(mask));
  NodeMask seen(mask.size());
  reached_from(limits_.around.front(), seen, [&](int node) { return mask[node] != 0; });
  if (std::ranges::any_of(limits_.around, [&](int node) { return seen[node] == 0; }))
    return std::nullopt;
  std::vector<int> outside;
  bool is_fixed = false;
  for (int node = 0; node < size_of(mask); ++node) {
    if (seen[node] != 0 || linked_[node] == 0) continue;
    std::vector<int> piece = reached_from(node, seen, [](int) { return true; });
    const bool stays_out =
        std::ranges::any_of(piece, [&](int each) { return allowed_[each] == 0; });
    if (stays_out && is_fixed) return std::nullopt;
    if (stays_out || (!is_fixed && piece.size() > outside.size())) outside = std::move(piece);
    is_fixed = is_fixed || stays_out;
  }
  NodeMask area = linked_;
  for (const int node : outside) area[node] = 0;
  return area;
}

std::optional<NodeMask> AreaSpace::least_area() const {
  NodeMask mask = required_;
  for (;;) {
    NodeMask piece(mask.size());
    std::vector<int> nodes =
        reached_from(limits_.around.front(), piece, [&](int node) { return mask[node] != 0; });
    if (std::ranges::all_of(limits_.around, [&](int node) { return piece[node] != 0; }))
      return mended(mask);
    constexpr int kNone = -1;
    std::vector<int> before(mask.size(), kNone);
    int joined = kNone;
    for (std::size_t next = 0; next < nodes.size() && joined == kNone; ++next) {
      for (const int node : neighbours_[nodes[next]]) {
        if (piece[node] != 0 || allowed_[node] == 0) continue;
        piece[node] = 1;
        before[node] = nodes[next];
        nodes.push_back(node);
        if (mask[node] != 0) joined = node;
      }
    }
    if (joined == kNone) return std::nullopt;
    for (; joined != kNone; joined = before[joined]) mask[joined] = 1;
  }
}

std::vector<int> AreaSpace::links_of(const NodeMask& area) const {
  std::vector<int> links;
  for (const int road : roads_) {
    const Link& link = network_.links[road];
    if (takes(limits_.rule, area[link.from] != 0, area[link.to] != 0)) links.push_back(road);
  }
  return links;
}

}  // namespace tollsweep
