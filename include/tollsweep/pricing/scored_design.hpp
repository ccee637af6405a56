// Tolls with their score: given ones, or those that one search arrives at.
#pragma once

#include <optional>

#include "tollsweep/pricing/best_level.hpp"
#include "tollsweep/pricing/contest.hpp"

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
  Vector multipliers = {};  // What a climb takes those to be, where it can tell.
  double tooth_error = 0;   // What the grain of the quantiles may add to its benefit at a bound.
  std::optional<Score> unbound = {};  // The best without the requirements, where the search met it.
};

// `score` is the scorer's latest.
ScoredDesign conclude(Scorer scorer, Design design, Score score);

ScoredDesign score_design(TollProblem& problem, const Design& design);

// `found`, or no toll on its arcs where the range allows that and it is no worse.
ScoredDesign or_no_toll(ScoredDesign found, const SearchOptions& search);

// One level for all the arcs, the best over the whole range. The routes cover levels up to
// `highest_level`, so that they can be those of a profile of the same arcs.
ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known = {});

// Goes uphill from `design` on the scorer's routes, with one toll for each arc or group. See
// Pressure for `thrift`.
ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, const BoxOptions& box,
                   double thrift = 0);

}  // namespace tollsweep
