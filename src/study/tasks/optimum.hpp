// The task that a scheme's search ends in, or that is the whole of it.
#pragma once

#include "tollsweep/pricing/accounts/obstacles.hpp"
#include "tollsweep/pricing/search/level/best_level.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

struct Optimum {
  ScoredDesign best;
  double other_revenue = kMissing;  // Of a design that is as good, where that differs.
  double requirements_cost = kMissing;
  Vector unbound_met = {};  // Per requirement: whether the best design without them meets it.
  Obstacles obstacles = {};
};

// `problem` becomes the one on which it holds.
Optimum find_optimum(TollProblem& problem, const Scheme& scheme, const Task& task,
                     const KnownScores& known);

}  // namespace tollsweep
