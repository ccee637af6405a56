// The least tolls that hold each link to a target.
//
// They are the multipliers of an equilibrium with limits on the links' loads. Each round solves
// with a steep extra time on the links that pass their limits, and then turns that time into toll.
// So the solver itself balances the links against one another, and few rounds are needed.
#pragma once

#include "tollsweep/pricing/scoring/scored_design.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {

// The problem's brief has a requirement for each link that the arcs of `start` charge.
ScoredDesign target_tolls(TollProblem& problem, const Design& start, const SearchOptions& search);

}  // namespace tollsweep
