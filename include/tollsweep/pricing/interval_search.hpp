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
  double error = 0;      // Of a sampled value. Differences well within it are not pursued.
  bool is_last = false;  // Whether the curve is flat from here on.
};

// Samples the grid and `extra_levels`, halves every cell that could hide a higher point, and then
// solves for zero slope. Of equally good levels it returns the lowest.
double maximise_on_interval(const std::function<CurveSample(double)>& curve,
                            const SearchOptions& options, const Vector& extra_levels = {});

// The same with far fewer samples, for a curve that is costly and has few bends. Its steps grow
// from `first_step` by the factor `growth`, and it stops within a thousandth of the gain, or within
// `precision`.
double maximise_sparingly(const std::function<CurveSample(double)>& curve,
                          const SearchOptions& options, double first_step, double growth,
                          double precision);

}  // namespace tollsweep
