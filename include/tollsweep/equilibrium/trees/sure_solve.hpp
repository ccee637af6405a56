// Newton's method on sampled trees, with a second start where the first leads nowhere.
#pragma once

#include "tollsweep/equilibrium/trees/rough_start.hpp"
#include "tollsweep/equilibrium/trees/tree_newton.hpp"

namespace tollsweep {

// Under extreme congestion or at a tiny alpha, Newton's method can lose its way. Wardrop's
// equilibrium is then very near the solution, and gives the second start.
TreeSolution solve_surely(const LinkTimes& times, TreeLoader& loader, RoughStart start,
                          const Vector& charge, const TreeNewtonOptions& options);

}  // namespace tollsweep
