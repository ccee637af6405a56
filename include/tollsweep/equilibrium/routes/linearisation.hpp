// Linear solves with dG/dx = I + H D at an evaluated point, where D = diag t'(x).
#pragma once

#include "tollsweep/equilibrium/routes/fixed_point.hpp"

namespace tollsweep {

// Solves (I + H D) solution = right, or the transposed system, over real links. Small networks
// are factorised. Large ones use GMRES from the given `solution`, down to `accuracy` times the
// norm of `right`. Returns whether it got there.
bool solve_linearised(FixedPoint& point, bool transposed, const Vector& right, double accuracy,
                      Vector& solution);

// Moves the flow by a Newton step with the latest factorisation, which is from an earlier point.
void step_with_old_factors(FixedPoint& point);

}  // namespace tollsweep
