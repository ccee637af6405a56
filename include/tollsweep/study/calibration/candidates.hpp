// What a calibration's fits come to, and which of them is adopted.
#pragma once

#include <optional>
#include <vector>

#include "tollsweep/calibration/count_match.hpp"
#include "tollsweep/network/adjustment.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

// The fits at one alpha and doubt. A doubt of zero is the prior itself.
struct Candidate {
  struct Flows {
    Vector per_count;
    CountMatch match;
  };

  double alpha;
  double doubt;
  Flows prior;
  Flows fitted;
  Flows held_out;  // Each count's is from the fit without its fold.
  bool converged;
  double misfit = kMissing;
  double trips_over_prior = 1;
  double mean_trip_time_over_prior = 1;
};

struct Candidates {
  bool is_decided() const { return chosen.has_value(); }
  bool is_adopted() const { return chosen && all[*chosen].doubt > 0; }

  // Those that are solved, by alpha and doubt. The prior comes last, where no fit beats it.
  std::vector<Candidate> all;
  // These two are there once all are solved.
  std::optional<int> best_fit = {};
  std::optional<int> chosen = {};
};

// None in a study that is not a calibration.
Candidates candidates_of(const Study& study, const Results& results);

Adjustment adjustment_of(const Point& fit);
// Empty for the prior.
Adjustment adjustment_of(const Candidate& candidate, const Results& results);

}  // namespace tollsweep
