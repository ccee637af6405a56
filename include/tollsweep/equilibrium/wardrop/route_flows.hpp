// The routes in use at a Wardrop equilibrium, with their flows.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct RouteFlows {
  struct Entry {
    int begin;  // In `arcs`.
    int end;
    std::uint64_t fingerprint;
    double flow;
  };

  int pair_count() const { return size_of(first_route) - 1; }
  std::span<const int> arcs_of(const Entry& route) const {
    return {arcs.data() + route.begin, arcs.data() + route.end};
  }
  std::span<const Entry> of_pair(int pair) const {
    return {routes.data() + first_route[pair], routes.data() + first_route[pair + 1]};
  }

  std::vector<int> first_route = {0};  // Per pair, and one past the last.
  std::vector<Entry> routes;
  std::vector<int> arcs;
};

}  // namespace tollsweep
