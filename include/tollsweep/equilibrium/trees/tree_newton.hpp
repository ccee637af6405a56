// Newton's method on the sampled loading.
//
// The loading is a staircase of tiny steps, so no load has a residual of zero. The method stops
// when its next step is small beside the sampling error, and then takes that step on paper.
#pragma once

#include "tollsweep/equilibrium/trees/last_step.hpp"

namespace tollsweep {

struct TreeNewtonOptions {
  double tolerance;  // On the last step: sum|change| / sum load.
  int iterations;

  // How large the last step may be beside the sampling error, unless no progress is left to make.
  double noise_share;
  double tolerance_share = 1;  // Likewise beside the tolerance.

  // The no-toll solution, where the point has tolls. The iteration then aims at its residual rather
  // than at zero, which leaves the traffic far from the tolls exactly as it was. And the sampling
  // error that counts is that of the difference between the two.
  const TreeSolution* untolled = nullptr;

  // Samples whose flow error is above this will be replaced, so a step within that error ends it.
  double most_flow_error = kInfinity;

  // Whether to stop a step early, where the next point is all but sure to end it.
  bool foresees = false;

  bool every_link = false;  // See ResponseOptions.
};

// `reach` is about how far the link costs at `load` are from the solution's.
TreeSolution solve_trees_by_newton(const LinkTimes& times, TreeLoader& loader, Vector load,
                                   const Vector& charge, double reach,
                                   const TreeNewtonOptions& options);
// The same from a point of that loader.
TreeSolution solve_trees_by_newton(TreePoint first, TreeLoader& loader,
                                   const TreeNewtonOptions& options);

// The load after `change`, along the path of a Newton step.
Vector load_after(const TreePoint& point, const Vector& change);

}  // namespace tollsweep
