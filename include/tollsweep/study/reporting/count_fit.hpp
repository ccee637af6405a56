// How well the no-toll flows match traffic counts.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// A baseline, if it is solved, with its fit where it has flows and the network counts. The fit is
// not stored, so counts may be added to a finished study.
std::vector<Point> baseline_points(const Study& study, const Results& results, Situation at);

// `alpha` is that of least error among two or more that converged. It is missing where none fits
// the counts, or they all fit alike, and `text` then says so.
struct Verdict {
  double alpha = kMissing;
  std::string text;
};
Verdict verdict_on_alpha(const Study& study, const Results& results);

// Where a baseline's flows suggest that the counts are of other directions than they were taken
// for.
std::string doubt_of_directions(const Network& network, const Point& fit);

}  // namespace tollsweep
