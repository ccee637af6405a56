// The arcs of a design that share their tolls, so that a search has fewer to set.
#pragma once

#include <functional>

#include "tollsweep/equilibrium/tariff.hpp"

namespace tollsweep {

// Per arc of a design: its place among the levels that those arcs have.
using LevelsOf = std::function<std::vector<int>(const std::vector<int>& arcs)>;

// `groups` is per entry of `roads`, or empty. A group has a level in each period. Keeps a
// reference to the network.
LevelsOf levels_by_group(const Network& network, const std::vector<int>& roads,
                         const std::vector<int>& groups);

// A *point* has a value for each level.
struct SharedLevels {
  Vector tolls_at(const Vector& point) const;
  Vector sums_of(const Vector& per_toll) const;
  Vector means_of(const Vector& per_toll) const;

  std::vector<int> level_of;
  double min = 0;
  double least = 0;  // Any lower level counts as `min`.
};

}  // namespace tollsweep
