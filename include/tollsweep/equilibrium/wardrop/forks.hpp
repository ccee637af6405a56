// The places where Wardrop's travellers are torn between two stretches of road.
#pragma once

#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

namespace tollsweep {

// Two ways from one state to another, with no state between in common. Their edges run from the end
// back to the start.
struct Branches {
  std::vector<int> one;
  std::vector<int> other;
};

// All the branches that differ by the same links and the same surcharge. A plain routing has one.
using Fork = std::vector<Branches>;

// The forks of the swaps that have a `marked` edge, followed by some of those that overlap them,
// nearest first. Those decide who comes to the former. `surcharge` is per edge.
std::vector<Fork> forks_near(const std::vector<bool>& marked, const RouteSwaps& swaps,
                             const Routing& routing, std::span<const double> surcharge);

}  // namespace tollsweep
