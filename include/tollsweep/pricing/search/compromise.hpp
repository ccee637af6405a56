// One design for many scenarios: that of the best mean benefit, or of the least worst regret.
//
// Each design that is tried costs a solve in every scenario, so few are tried. The caller does the
// solving, and these searches are the same whenever it gives the same answers.
#pragma once

#include <functional>
#include <span>

#include "tollsweep/pricing/design.hpp"
#include "tollsweep/pricing/scoring/trace.hpp"
#include "tollsweep/pricing/search/search_options.hpp"
#include "tollsweep/pricing/shared_levels.hpp"

namespace tollsweep {

// A design's result in one scenario.
struct Gain {
  double benefit;
  Vector gradient;  // By each of its tolls.
  bool converged;
  double hope;  // The most that the benefit may be.
};

// How a design does over all of them.
struct Merit {
  double value;  // The mean benefit, or minus the worst regret.
  bool converged;
  double hope;
  double smooth_value;  // These two have the worst regret rounded off at its ties.
  Vector gradient;
};

struct Stakes {
  bool by_regret;
  Vector best;   // Per scenario, the benefit of its own optimum.
  double doubt;  // A difference between benefits that solvers or samples could make up.

  // Regrets within about `softness` of the worst share in the gradient.
  Merit merit_of(std::span<const Gain> gains, double softness) const;
};

struct Compromise {
  Design design;
  bool converged;
};

// Both searches end in no toll, where that is allowed and no worse than what they find.

// One level for all the arcs of `start`. It tries the top of what the scenarios' traces promise,
// and adds the result to them, until they promise no more. It is never worse than `start`.
Compromise compromise_level(const Stakes& stakes, std::vector<Trace> traces, const Design& start,
                            const SearchOptions& search,
                            const std::function<std::vector<Gain>(const Design&)>& gains_of);

// Designs worth trying first, among and between the scenarios' own optima.
std::vector<Design> compromise_starts(const std::vector<Design>& optima);

// A toll for each arc, uphill from the best of `starts`. Where a toll has a cost, `keeps_zeros`
// leaves the arcs that have none alone.
Compromise compromise_tolls(const Stakes& stakes, const std::vector<Design>& starts,
                            const SearchOptions& search, const LevelsOf& levels_of,
                            bool keeps_zeros,
                            const std::function<Merit(const Design&, double softness)>& merit_of);

}  // namespace tollsweep
