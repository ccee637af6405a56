// Tolls with their score: given ones, or those that one search arrives at.
#pragma once

#include "tollsweep/pricing/best_level.hpp"

namespace tollsweep {

struct ScoredDesign {
  Design design;
  Score score;  // Marked converged only where the whole search was.
  double missed_share = 0;
  double projected_gradient = kMissing;
  bool at_max = false;                  // Whether only the top of the range holds some toll down.
  std::shared_ptr<Scorer> scorer = {};  // It gave the score, and can tell of the journeys.
  Trace trace = {};                     // Of a search for one level.
  // Per requirement, or empty: the benefit lost for each unit by which its bound tightens.
  Vector prices = {};
};

// `score` is the scorer's latest.
ScoredDesign conclude(Scorer scorer, Design design, Score score);

ScoredDesign score_design(TollProblem& problem, const Design& design);

// One level for all the arcs, the best over the whole range. The routes cover levels up to
// `highest_level`, so that they can be those of a profile of the same arcs.
ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known = {});

// Goes uphill from `design` on the scorer's routes, with one toll for each arc or group.
ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, const BoxOptions& box);

}  // namespace tollsweep
