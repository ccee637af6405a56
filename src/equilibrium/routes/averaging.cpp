// The solvers that step towards the loading and need no derivatives of it.
#include <algorithm>

#include "tollsweep/equilibrium/routes/fixed_point.hpp"

namespace tollsweep {
namespace {

// Calls `step(iteration, move_to, direction)` until the residual is small. `move_to(length)`
// evaluates the point at that share of the way to the loading.
template <typename Step>
Convergence follow_loading(FixedPoint& point, const ModelOptions& options, Step step) {
  point.evaluate(false);
  Vector start;
  Vector direction(point.flow.size());
  int iteration = 0;
  for (; point.residual > options.tolerance && iteration < options.iterations; ++iteration) {
    start = point.flow;
    for (int arc = 0; arc < size_of(start); ++arc) direction[arc] = point.loading[arc] - start[arc];
    const auto move_to = [&](double length) {
      for (int arc = 0; arc < size_of(start); ++arc) {
        point.flow[arc] = start[arc] + length * direction[arc];
      }
      point.evaluate(false);
    };
    step(iteration, move_to, direction);
  }
  return {point.residual, iteration, point.residual <= options.tolerance};
}

}  // namespace

Convergence solve_by_msa(FixedPoint& point, const ModelOptions& options) {
  return follow_loading(point, options, [&](int iteration, const auto& move_to, const Vector&) {
    const double share = 1.0 / (iteration + 2);
    for (int arc = 0; arc < size_of(point.arc_flow); ++arc) {
      point.arc_flow[arc] += share * (point.arc_loading[arc] - point.arc_flow[arc]);
    }
    move_to(share);
  });
}

Convergence solve_by_optimal_step(FixedPoint& point, const ModelOptions& options) {
  constexpr int kMostInterpolations = 12;
  return follow_loading(point, options, [&](int, const auto& move_to, const Vector& direction) {
    const double first_slope = point.descent(direction);
    double low = 0;
    double low_slope = first_slope;
    double high = 1;
    move_to(high);
    double high_slope = point.descent(direction);
    if (high_slope <= 0) return;
    // One interpolation is the published method. More are made only after a poor one.
    for (int trial = 0; trial < kMostInterpolations; ++trial) {
      const double share = low_slope / (low_slope - high_slope);
      const double length = low + (high - low) * (trial == 0 ? share : std::clamp(share, 0.1, 0.9));
      if (length == 0) continue;
      move_to(length);
      const double slope = point.descent(direction);
      if (std::abs(slope) <= -0.5 * first_slope) return;
      (slope < 0 ? low : high) = length;
      (slope < 0 ? low_slope : high_slope) = slope;
    }
  });
}

}  // namespace tollsweep
