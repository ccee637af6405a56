#include <algorithm>

#include "tollsweep/equilibrium/routes/fixed_point.hpp"
#include "tollsweep/equilibrium/routes/linearisation.hpp"
#include "tollsweep/equilibrium/slope_bracket.hpp"
#include "tollsweep/equilibrium/step_path.hpp"

namespace tollsweep {
namespace {

// Below this residual, a step that does not help has met rounding error rather than a hard problem.
constexpr double kRoundingResidual = 1e-9;

StepPath path_from(const FixedPoint& point, const Vector& direction) {
  Vector response(point.times->link_count());
  for (int link = 0; link < size_of(response); ++link) response[link] = point.rough_response(link);
  return {*point.times, point.flow, response, direction};
}

// Takes the full step where that reduces the imbalance. Otherwise looks for the minimum of Sheffi
// and Powell's objective along it, from the sign of its slope. Returns the length taken.
double search_along(FixedPoint& point, const Vector& direction) {
  constexpr int kMostTrials = 25;
  const StepPath path = path_from(point, direction);
  Vector tangent = direction;
  const double first_imbalance = point.imbalance;
  SlopeBracket bracket(point.descent(direction));
  for (int trial = 0; trial < kMostTrials; ++trial) {
    const double length = bracket.length();
    path.move(length, point.flow, tangent);
    point.evaluate(true);
    if (point.imbalance <= (1 - 0.5 * length) * first_imbalance ||
        point.residual < kRoundingResidual || bracket.accepts(point.descent(tangent))) {
      return length;
    }
  }
  return 0;
}

// From an evaluated point. Returns whether the residual reached `tolerance`. Gives up when
// `iterations` reaches `limit`, or progress is poor.
bool iterate(FixedPoint& point, double tolerance, int limit, int& iterations) {
  constexpr int kMostSteps = 40;
  constexpr int kMostStalls = 4;
  Vector shortfall(point.times->link_count());
  Vector direction;
  int stalls = 0;
  for (int step = 0; step < kMostSteps && iterations < limit && stalls < kMostStalls; ++step) {
    ++iterations;
    const double before = point.residual;
    for (int link = 0; link < size_of(shortfall); ++link) {
      shortfall[link] = point.loading[link] - point.flow[link];
    }
    direction.clear();
    const double accuracy = std::min(0.03, std::max(3 * before, 0.1 * tolerance / before));
    solve_linearised(point, false, shortfall, accuracy, direction);
    const double length = search_along(point, direction);
    if (point.residual <= tolerance) return true;
    if (point.residual > 0.7 * before && (length < 0.05 || point.residual < kRoundingResidual)) {
      ++stalls;
    }
  }
  return point.residual <= tolerance;
}

// Along a curve the start is very close, and the last point's factorisation finishes it without new
// derivatives. They are evaluated only where the residual is expected to be small enough.
void approach_with_old_factors(FixedPoint& point, double tolerance, int limit, int& iterations) {
  constexpr double kClose = 1e-3;
  bool with_response = point.start_residual <= tolerance;
  point.evaluate(with_response);
  point.start_residual = point.residual;
  for (double contraction = 0.02; point.residual > tolerance && point.residual < kClose &&
                                  contraction < 0.2 && iterations < limit;
       ++iterations) {
    const double before = point.residual;
    step_with_old_factors(point);
    with_response = contraction * before <= tolerance;
    point.evaluate(with_response);
    contraction = point.residual / before;
  }
  if (!with_response) point.evaluate(true);
}

// Moves a solution to where it should be once the deviations are divided by `ratio`. The loading
// depends on cost over deviation, so this is the response to a proportional change in all costs.
void predict_narrower(FixedPoint& point, double ratio) {
  Vector change;
  point.loader->respond(point.cost, false, change);
  change = point.loader->layers().load_of(change);
  for (int link = 0; link < point.times->link_count(); ++link) {
    change[link] = (1 / ratio - 1) * change[link] + point.loading[link] - point.flow[link];
  }
  Vector direction;
  solve_linearised(point, false, change, 3e-3, direction);
  path_from(point, direction).move(1, point.flow, change);
}

}  // namespace

Convergence solve_by_newton(FixedPoint& point, const ModelOptions& options, bool polish) {
  constexpr double kRoughly = 3e-3;
  constexpr double kRatio = 4;
  int iterations = 0;
  const auto attempt = [&](double widening, double tolerance) {
    point.loader->widen(widening);
    const double enough = polish && iterations == 0 ? 1e-5 * tolerance : tolerance;
    if (iterations == 0 && point.factorisation && !polish) {
      approach_with_old_factors(point, tolerance, options.iterations, iterations);
    } else {
      point.evaluate(true);
    }
    return point.residual <= enough || iterate(point, tolerance, options.iterations, iterations);
  };
  const auto finished = [&] {
    return attempt(1, options.tolerance) || point.residual < kRoundingResidual ||
           iterations >= options.iterations;
  };
  // Larger perception errors make an easier problem, whose solution starts a harder one.
  for (double widening = 1; !finished();) {
    do {
      widening *= kRatio * kRatio;
    } while (!attempt(widening, kRoughly) && iterations < options.iterations);
    while (widening > 1 && iterations < options.iterations) {
      predict_narrower(point, kRatio);
      widening /= kRatio;
      if (widening > 1) attempt(widening, kRoughly);
    }
  }
  return {point.residual, iterations, point.residual <= options.tolerance};
}

}  // namespace tollsweep
