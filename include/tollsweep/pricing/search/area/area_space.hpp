// The areas that a scheme allows. Each holds all of `around` and lies in `within`. It is one piece,
// whichever way links run, and so is what it leaves outside. A zone that hangs on one node goes
// with it.
#pragma once

#include <optional>
#include <vector>

#include "tollsweep/network/network.hpp"
#include "tollsweep/pricing/search/area/area_limits.hpp"

namespace tollsweep {

using NodeMask = std::vector<std::uint8_t>;

std::vector<int> nodes_in(const NodeMask& mask);

class AreaSpace {
 public:
  // Keeps references to all three. Only `roads` may be charged. Nodes with no way to `around` take
  // no part.
  AreaSpace(const Network& network, const AreaLimits& limits, const std::vector<int>& roads);

  const Network& network() const { return network_; }
  const AreaLimits& limits() const { return limits_; }
  const std::vector<int>& roads() const { return roads_; }
  const std::vector<int>& neighbours(int node) const { return neighbours_[node]; }
  const NodeMask& allowed() const { return allowed_; }
  // Whether an area may either hold it or not, by itself.
  bool is_free(int node) const {
    return allowed_[node] != 0 && required_[node] == 0 && host_[node] == node;
  }

  NodeMask mask_of(const std::vector<int>& nodes) const;
  // With the zones that hang on its nodes, and no others.
  NodeMask with_zones(NodeMask mask) const;
  // The piece of it that holds `around`, with what that cuts off. Nothing where that is not
  // allowed.
  std::optional<NodeMask> mended(NodeMask mask) const;
  // `around`, with its pieces joined by the fewest links. Nothing where no area can hold it.
  std::optional<NodeMask> least_area() const;

  std::vector<int> links_of(const NodeMask& area) const;
  bool may_charge(int links) const {
    return links > 0 && (limits_.max_links == 0 || links <= limits_.max_links);
  }

 private:
  // The nodes that `enters` lets a walk reach from `first`, which it marks in `seen`.
  std::vector<int> reached_from(int first, NodeMask& seen, auto enters) const;

  const Network& network_;
  const AreaLimits& limits_;
  const std::vector<int>& roads_;
  std::vector<std::vector<int>> neighbours_;
  std::vector<int> host_;  // Per node: the one that it hangs on, or itself.
  NodeMask linked_;        // To `around`.
  NodeMask required_;
  NodeMask allowed_;
};

}  // namespace tollsweep
