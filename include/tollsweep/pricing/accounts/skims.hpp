// What a trip takes between every two zones under a design, for a demand model.
#pragma once

#include <array>

#include "tollsweep/pricing/scoring/scored_design.hpp"

namespace tollsweep {

// Time, distance and toll are means over the trips that are made. Where there are none, they are
// what one more would take. They are zero within a zone, and infinite where there is no route.
struct Skims {
  enum Matrix { kTime, kDistance, kToll, kTrips };
  static constexpr std::array<std::string_view, 4> kNames = {"time", "distance", "toll", "trips"};

  std::size_t cell_count() const { return zones.size() * zones.size(); }
  // Where that matrix begins in `values`. It has a row for each origin.
  std::size_t start_of(int matrix, int users) const {
    return (matrix * classes.size() + users) * cell_count();
  }

  std::vector<std::string> zones;
  std::vector<std::string> classes;  // One with no name, where the study has none.
  Vector values = {};
  bool converged = false;
  std::string description = {};  // Of the design and the units, for readers.
  std::vector<std::string> warnings = {};
};

// In one period. Weighted by the trips, each class's skims add up to its totals in `scored`.
Skims skims_of(const TollProblem& problem, const ScoredDesign& scored, int period);

}  // namespace tollsweep
