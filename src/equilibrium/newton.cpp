#include <algorithm>
#include <cstdio>

#include "tollsweep/equilibrium/fixed_point.hpp"
#include "tollsweep/equilibrium/linearisation.hpp"

namespace tollsweep {
namespace {

// Below this residual, a step that does not help has met rounding error rather than a hard problem.
constexpr double kRoundingResidual = 1e-9;

// Takes the full step where that reduces the imbalance. Otherwise looks for the minimum of Sheffi
// and Powell's objective along it, from the sign of its slope.
void search_along(FixedPoint& point, const Vector& direction) {
  constexpr int kMostTrials = 25;
  const Vector start = point.flow;
  const double first_imbalance = point.imbalance;
  const double first_slope = point.descent(direction);
  double low = 0;
  double low_slope = first_slope;
  double high = 1;
  double high_slope = 0;
  double length = 1;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    for (int link = 0; link < point.times->link_count(); ++link) {
      point.flow[link] = start[link] + length * direction[link];
    }
    point.evaluate(true);
    if (point.imbalance <= (1 - 0.5 * length) * first_imbalance) return;
    if (point.residual < kRoundingResidual) return;
    const double slope = point.descent(direction);
    if (slope <= 0 && (trial == 0 || slope >= 0.8 * first_slope)) return;
    if (slope > 0 && slope <= -0.2 * first_slope) return;
    (slope < 0 ? low : high) = length;
    (slope < 0 ? low_slope : high_slope) = slope;
    const double share = low_slope < 0 ? low_slope / (low_slope - high_slope) : 0.5;
    length = low + (high - low) * std::clamp(share, 0.25, 0.75);
  }
}

// Returns whether the residual reached `tolerance` before `iterations` reached `limit`.
bool iterate(FixedPoint& point, double tolerance, int limit, int& iterations) {
  point.evaluate(true);
  // A start that is only just good enough takes a step too, or neighbouring tolls would share flows.
  if (point.residual <= 1e-5 * tolerance) return true;
  Vector shortfall(point.times->link_count());
  Vector direction;
  int stalls = 0;
  while (iterations < limit && stalls < 3) {
    ++iterations;
    const double before = point.residual;
    for (int link = 0; link < size_of(shortfall); ++link) {
      shortfall[link] = point.loading[link] - point.flow[link];
    }
    direction.clear();
    const double accuracy = std::min(0.03, std::max(3 * before, 0.1 * tolerance / before));
    solve_linearised(point, false, shortfall, accuracy, direction);
    search_along(point, direction);
    if (point.residual <= tolerance) return true;
    if (point.residual < kRoundingResidual && point.residual > 0.5 * before) ++stalls;
  }
  return point.residual <= tolerance;
}

}  // namespace

Convergence solve_by_newton(FixedPoint& point, const ModelOptions& options) {
  constexpr int kPatience = 30;  // Iterations at one alpha.
  constexpr double kRoughly = 1e-4;
  int iterations = 0;
  const auto attempt = [&](double widening, double tolerance) {
    point.loader->widen(widening);
    return iterate(point, tolerance, std::min(iterations + kPatience, options.iterations),
                   iterations);
  };
  const auto finished = [&] {
    return attempt(1, options.tolerance) || point.residual < kRoundingResidual ||
           iterations >= options.iterations;
  };
  // Larger perception errors make an easier problem, whose solution starts a harder one.
  for (double widening = 1; !finished();) {
    do {
      widening *= 4;
    } while (!attempt(widening, kRoughly) && iterations < options.iterations);
    while (widening > 2 && iterations < options.iterations) attempt(widening /= 2, kRoughly);
  }
  return {point.residual, iterations, point.residual <= options.tolerance};
}

}  // namespace tollsweep
