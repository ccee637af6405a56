// The best design with one toll level.
#pragma once

#include "tollsweep/pricing/search/level/best_level.hpp"
#include "tollsweep/pricing/search/range_ends.hpp"

namespace tollsweep {

// One level for all the arcs, the best over the whole range. The routes cover levels up to
// `highest_level`, so that they can be those of a profile of the same arcs. `draft` is the result
// on a coarser model, or null; a city's search then makes its own, where that saves time.
ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known = {}, const ScoredDesign* draft = nullptr);

// The same to within 0.2% of the gain, for one of hundreds of searches.
ScoredDesign brisk_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                                const SearchOptions& search);

}  // namespace tollsweep
