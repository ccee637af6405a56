// The last Newton step, which is applied to a loading instead of being loaded again.
#pragma once

#include "tollsweep/equilibrium/trees/tree_point.hpp"

namespace tollsweep {

struct TreeSolution {
  TreePoint point;
  Equilibrium equilibrium = {};
  UserCost users = {};
  Vector time_change = {};  // Per link, as the travellers feel it.
  Vector step = {};         // The change in load that was taken on paper.
  bool settled = false;     // Whether the point meets every limit of the TreeNewtonOptions.
  bool foreseen = false;    // See those too.
};

// Shifts the travellers along the response's terms, as the times that follow from `load_change`
// ask. So flow stays conserved; a shift that would leave a negative flow is cut short. Demand does
// not respond to `anchor_change`, which is the no-toll solution's time change or empty.
void take_last_step(Vector load_change, const Vector& anchor_change, TreeSolution& solution);

}  // namespace tollsweep
