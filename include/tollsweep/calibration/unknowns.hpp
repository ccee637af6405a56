// The numbers that a fit sets. Each is standard normal before any count is seen.
//
//   log(trips / prior) = level + table's + a * length + b * imbalance
//                        + origin's + destination's + cell's
//
// That keeps zeros and signs, and moves the level and the trip ends before single cells. A *table*
// is the classes and periods that the counts cannot tell apart. Its slopes a and b mend the usual
// faults of a demand model: trips that are too long, and too many that run one way.
#pragma once

#include <vector>

#include "tollsweep/calibration/calibration.hpp"
#include "tollsweep/network/adjustment.hpp"

namespace tollsweep {

// The logarithms of factors, or the slopes of something by those. Each may be empty.
struct LogFactors {
  Vector trips = {};           // Per pair.
  Vector free_flow_time = {};  // Per group, like the next.
  Vector capacity = {};
};

class Unknowns {
 public:
  static constexpr int kLevel = 0;  // Its doubt is always wide.

  // Keeps a reference to the calibration.
  Unknowns(const Network& prior, const Calibration& calibration);

  int size() const { return first_group_ + 2 * size_of(calibration_->groups); }

  LogFactors factors_at(const Vector& point, double doubt) const;
  // The transpose of that.
  Vector slopes_from(const LogFactors& slopes, double doubt) const;

  Adjustment adjustment_at(const Vector& point, double doubt) const;

 private:
  struct Cell {
    int table;  // These three are places among the unknowns. The table's slopes follow its level.
    int origin;
    int destination;
    float length;  // The logarithm of its free-flow time, in deviations from the mean trip's.
    // The logarithm of arrivals over departures at its origin, less that at its destination.
    float imbalance = 0;
  };

  void set_cells(const Network& prior);
  void set_imbalances(const Network& prior, int zone_count);

  const Calibration* calibration_;
  std::vector<Cell> cells_;
  std::vector<int> cell_of_;  // Per pair.
  int first_cell_ = kLevel + 1;
  int first_group_;
};

}  // namespace tollsweep
