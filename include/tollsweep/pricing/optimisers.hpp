// The best tolls on a given set of arcs.
#pragma once

#include "tollsweep/pricing/toll_problem.hpp"

namespace tollsweep {

struct ScoredDesign {
  Design design;
  Score score;  // Marked converged only where the whole search was.
  double missed_share = 0;
  double projected_gradient = kMissing;
  bool at_max = false;                  // Whether only the top of the range holds some toll down.
  std::shared_ptr<Scorer> scorer = {};  // It gave the score, and can tell of the journeys.
};

ScoredDesign score_design(TollProblem& problem, const Design& design);

// One level for all the arcs, the best over the whole range. The routes cover levels up to
// `highest_level`, so that they can be those of a profile of the same arcs.
ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level);

// The local optimum, with one toll for each arc, that `start` leads to.
ScoredDesign best_tolls_from(TollProblem& problem, const Design& start,
                             const SearchOptions& search);

// The same from one of a series of starts. Start 0 is the best uniform toll, 1 the marginal-cost
// tolls, 2 the lowest tolls, and the rest are random at various magnitudes. At a small alpha, even
// starts first climb the smoother problems. The result is never worse than its start.
ScoredDesign best_tolls_from_start(TollProblem& problem, const std::vector<int>& arcs,
                                   const SearchOptions& search, int number);

// For a few arcs: the better of the local optima from the best uniform toll, and from `start` after
// each toll in turn, the last first, has been searched over its whole range.
ScoredDesign best_tolls_on_few(TollProblem& problem, const Design& start,
                               const SearchOptions& search);

// Good tolls near `start`, at a fraction of that cost: enough to compare sets of arcs. On a small
// network the last arc's toll is first searched over its whole range.
ScoredDesign rough_tolls_from(TollProblem& problem, const Design& start,
                              const SearchOptions& search);

// An optimum of a coarser model, adapted to this costly one in few samples.
ScoredDesign adapted_tolls(TollProblem& problem, const Design& start, const SearchOptions& search);

// The designs that a search over independent tolls on `arcs` needs routes for.
std::vector<Design> independent_cases(const TollProblem& problem, const std::vector<int>& arcs,
                                      const SearchOptions& search);

}  // namespace tollsweep
