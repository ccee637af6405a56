// The tolls that charge each vehicle for the delay that it causes others, at the flows that they
// bring about.
//
// Where all travellers feel a toll alike, those are the flows of one equilibrium under marginal
// times. Otherwise a few more follow, in which each link's time stands in for the change in its
// toll.
#pragma once

#include "tollsweep/pricing/scoring/scored_design.hpp"

namespace tollsweep {

// The problem's tariff is `marginal`. The tolls of `start` are from a coarser model, or all zero.
ScoredDesign marginal_tolls(TollProblem& problem, const Design& start);

}  // namespace tollsweep
