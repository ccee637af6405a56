// A task's points as they are reported. What an earlier release did not store is worked out from
// the rest, and so are the figures for a year.
#pragma once

#include <vector>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// Those of format 1 may lack a benefit, which is then measured against the baseline, or on sampled
// routes against the curve's toll of zero where it has one.
std::vector<Point> profile_points(const Study& study, const Results& results, const TaskKey& key);

std::vector<Point> optimum_points(const Study& study, const Results& results, const TaskKey& key);

struct Leader {
  Point point;
  int place;  // Among the scheme's solved optima at that alpha.
  int link_set;
  bool in_doubt;  // Whether another, which was not reached, may be better.
};
// In base.
std::optional<Leader> leading_optimum(const Study& study, const Results& results,
                                      const Scheme& scheme, double alpha);

}  // namespace tollsweep
