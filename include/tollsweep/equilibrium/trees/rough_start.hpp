// A load near the equilibrium from nothing, in little memory.
#pragma once

#include "tollsweep/equilibrium/trees/tree_loader.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

struct RoughStart {
  Vector load;
  double reach;  // About how far a link's time still is from the solution's.
};

// Fixed samples are users of many classes in Wardrop's model, each with constant terms of its own
// in the link costs. So the conjugate Frank-Wolfe method applies, with an exact line search.
RoughStart rough_start(const LinkTimes& times, TreeLoader& loader, const Vector& charge);

}  // namespace tollsweep
