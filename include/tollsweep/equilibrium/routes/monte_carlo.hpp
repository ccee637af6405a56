// Monte Carlo loadings on a route set, averaged by the method of successive averages.
#pragma once

#include "tollsweep/equilibrium/routes/route_assignment.hpp"

namespace tollsweep {

// Moves `point.flow` to the equilibrium. The draws are fixed by the seed and the tolls, so a result
// repeats exactly, while different tolls have independent noise.
//
// One loading is too noisy to judge convergence. Each time the iteration count doubles, the mean
// flow since the last check is compared with the mean loading; the residual is the larger of the
// last two such figures.
Convergence solve_by_monte_carlo(const Perception& perception, const Alternatives& alternatives,
                                 const ModelOptions& options, FixedPoint& point);

}  // namespace tollsweep
