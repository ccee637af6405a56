// Tolls that are set by period. They start from the best that hold all day, and so are no worse.
//
// In each of these, the problem's tariff is `by_period`.
#pragma once

#include "tollsweep/pricing/scoring/scored_design.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {

// `flat` is the result of a search on `problem.all_day()`.
ScoredDesign schedule_from(TollProblem& problem, ScoredDesign flat, const SearchOptions& search);

// One level in each period, for all these roads.
ScoredDesign best_schedule(TollProblem& problem, const std::vector<int>& roads,
                           const SearchOptions& search);

// A climb of few samples, for a costly model. It starts from a flat toll or a coarser model's
// schedule.
ScoredDesign adapted_schedule(TollProblem& problem, const Design& start,
                              const SearchOptions& search);

}  // namespace tollsweep
