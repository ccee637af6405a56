// Counts that no trip table could meet.
#pragma once

#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct Conflict {
  int count;
  // All its vehicles must pass these counts, which saw far fewer. With none, no route uses its
  // links.
  std::vector<int> others = {};
  double most = 0;  // What they leave room for.
};

// `prior_flows` and `flows` are per count, before and after a fit.
std::vector<Conflict> conflicts_of(const Network& network, const Vector& prior_flows,
                                   const Vector& flows);

}  // namespace tollsweep
