// The links that run the other way between a link's two nodes.
#pragma once

#include <map>
#include <optional>
#include <tuple>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// After the id of a two-way link, for its second direction.
inline constexpr const char* kReverse = ":reverse";

class WaysBack {
 public:
  // Keeps a reference to the network.
  explicit WaysBack(const Network& network);

  // The open ones.
  std::span<const int> of(int link) const;

  // Where the link is one direction of a two-way link, its other one.
  std::optional<int> twin_of(int link) const;

  // Sorted, with each one's twin, or else all its ways back.
  std::vector<int> both_ways(const std::vector<int>& links) const;

 private:
  const Network* network_;
  std::map<std::tuple<int, int, int>, std::vector<int>> between_;  // By period and ends.
};

}  // namespace tollsweep
