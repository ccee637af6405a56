// Tolls with their score: given ones, or those that one search arrives at.
#pragma once

#include <optional>

#include "tollsweep/pricing/scoring/toll_problem.hpp"
#include "tollsweep/pricing/scoring/trace.hpp"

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

ScoredDesign score_design(TollProblem& problem, const Design& design, bool with_gradient = true);

}  // namespace tollsweep
