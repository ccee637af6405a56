// Searches under a cost of collection, which sets in with the least toll on a link.
//
// They run on tolls of at least a trace, so that all their links bear that cost and the objective
// has no jump. What is not worth collecting is dropped afterwards.
#pragma once

#include "tollsweep/pricing/scored_design.hpp"

namespace tollsweep {

SearchOptions search_with_costs(SearchOptions search, const CollectionCost& collection);

// `search` is the study's own. A toll at the trace always goes, and with `prunes` so does any level
// that the design is better without.
ScoredDesign without_idle_tolls(TollProblem& problem, ScoredDesign found,
                                const SearchOptions& search, bool has_one_level, bool prunes);

}  // namespace tollsweep
