// The places where Wardrop's travellers are torn between two stretches of road.
#pragma once

#include <vector>

#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

namespace tollsweep {

// Two ways from one node to another, with no node between in common. Their links run from the end
// back to the start.
struct Fork {
  std::vector<int> one;
  std::vector<int> other;
};

// The forks of the swaps that have a `marked` link, followed by some of those that overlap them,
// nearest first. Those decide who comes to the former.
std::vector<Fork> forks_near(const std::vector<bool>& marked, const RouteSwaps& swaps,
                             const Network& network);

}  // namespace tollsweep
