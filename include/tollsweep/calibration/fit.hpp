// One fit of a network to its counts: the least misfit, by Gauss and Newton's method.
#pragma once

#include "tollsweep/calibration/misfit.hpp"

namespace tollsweep {

struct Fit {
  Adjustment adjustment;
  Vector flows;  // Per count, seen or not.
  double misfit;
  bool converged;
};

// `options` are the study's. The search is on a coarser model, and allows for how that differs at
// the prior. A fit to all the true counts ends with a solve under `options` themselves.
Fit fit_to_counts(const Network& prior, const Calibration& calibration, const Unknowns& unknowns,
                  const ModelOptions& options, const FitOrder& order);

}  // namespace tollsweep
