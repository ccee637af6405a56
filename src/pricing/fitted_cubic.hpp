// The top of a noisy curve.
#pragma once

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// `values`, at least four, are evenly spaced from 0 to 1. Returns where in that range their
// least-squares cubic is highest.
double top_of_fitted_cubic(const Vector& values);

}  // namespace tollsweep
