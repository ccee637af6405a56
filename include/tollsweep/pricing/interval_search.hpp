// The highest point of a curve over an interval, where it may have plateaus, kinks and several
// maxima.
#pragma once

#include <functional>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

inline constexpr int kUsualPoints = 17;

struct SearchOptions {
  double min = 0;
  double max = 1;

  // The first, even grid. A peak is found if it shows in the value or the slope at some grid point,
  // so raise this only for peaks that are narrow and far from anything else that happens.
  int points = kUsualPoints;
};

struct CurveSample {
  double value;
  double slope;
  double error = 0;  // Of a sampled value. Differences well within it are not pursued.
};

// Samples the grid and `extra_levels`, halves every cell that could hide a higher point, and then
// solves for zero slope. Of equally good levels it returns the lowest.
double maximise_on_interval(const std::function<CurveSample(double)>& curve,
                            const SearchOptions& options, const Vector& extra_levels = {});

}  // namespace tollsweep
