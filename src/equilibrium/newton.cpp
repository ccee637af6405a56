#include <algorithm>

#include "tollsweep/equilibrium/fixed_point.hpp"
#include "tollsweep/equilibrium/linearisation.hpp"

namespace tollsweep {
namespace {

// Below this residual, a step that does not help has met rounding error rather than a hard problem.
constexpr double kRoundingResidual = 1e-9;

// The path of a Newton step. Where travellers respond strongly to a link's time, what must follow
// the linear model is that time, and elsewhere it is the flow. So x + h t(x) moves in a straight
// line, with h the link's rough response.
class StepPath {
 public:
  StepPath(const FixedPoint& point, const Vector& direction) : times_(point.times) {
    links_.reserve(times_->link_count());
    for (int link = 0; link < times_->link_count(); ++link) {
      const double flow = point.flow[link];
      const double response = point.rough_response(link);
      links_.push_back({flow, direction[link], times_->at(link, flow).time, response,
                        direction[link] * (1 + response * point.slope[link])});
    }
  }

  // Sets the flows at `length` along the path, and their derivative by it.
  void move(double length, Vector& flow, Vector& tangent) const {
    for (int link = 0; link < size_of(links_); ++link) {
      const auto& [start, direction, start_time, response, speed] = links_[link];
      double step = length * direction;
      for (int iteration = 0; iteration < 100; ++iteration) {
        const auto [time, slope] = times_->at(link, start + step);
        const double excess = step + response * (time - start_time) - length * speed;
        const double correction = excess / (1 + response * slope);
        tangent[link] = speed / (1 + response * slope);
        if (std::abs(correction) <= 1e-13 * std::abs(start) ||
            std::abs(excess) <= 1e-9 * std::abs(speed))
          break;
        step -= correction;
      }
      flow[link] = start + step;
    }
  }

 private:
  struct LinkStep {
    double start;
    double direction;
    double start_time;
    double response;
    double speed;
  };

  const LinkTimes* times_;
  std::vector<LinkStep> links_;
};

// Takes the full step where that reduces the imbalance. Otherwise looks for the minimum of Sheffi
// and Powell's objective along it, from the sign of its slope. Returns the length taken.
double search_along(FixedPoint& point, const Vector& direction) {
  constexpr int kMostTrials = 25;
  const StepPath path(point, direction);
  Vector tangent = direction;
  const double first_imbalance = point.imbalance;
  const double first_slope = point.descent(direction);
  double low = 0;
  double low_slope = first_slope;
  double high = 1;
  double high_slope = 0;
  double length = 1;
  for (int trial = 0; trial < kMostTrials; ++trial) {
    path.move(length, point.flow, tangent);
    point.evaluate(true);
    if (point.imbalance <= (1 - 0.5 * length) * first_imbalance) return length;
    if (point.residual < kRoundingResidual) return length;
    const double slope = point.descent(tangent);
    if (slope <= 0 && (trial == 0 || slope >= 0.8 * first_slope)) return length;
    if (slope > 0 && slope <= -0.2 * first_slope) return length;
    (slope < 0 ? low : high) = length;
    (slope < 0 ? low_slope : high_slope) = slope;
    const double share = low_slope < 0 ? low_slope / (low_slope - high_slope) : 0.5;
    length = low + (high - low) * std::clamp(share, 0.25, 0.75);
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
void approach_with_old_factors(FixedPoint& point, double tolerance) {
  constexpr double kClose = 1e-3;
  bool with_response = point.start_residual <= tolerance;
  point.evaluate(with_response);
  point.start_residual = point.residual;
  for (double contraction = 0.02;
       point.residual > tolerance && point.residual < kClose && contraction < 0.2;) {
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
  for (int link = 0; link < point.times->link_count(); ++link) {
    change[link] = (1 / ratio - 1) * change[link] + point.loading[link] - point.flow[link];
  }
  change.resize(point.times->link_count());
  Vector direction;
  solve_linearised(point, false, change, 3e-3, direction);
  StepPath(point, direction).move(1, point.flow, change);
}

}  // namespace

Convergence solve_by_newton(FixedPoint& point, const ModelOptions& options, bool polish) {
  constexpr double kRoughly = 3e-3;
  constexpr double kRatio = 4;
  int iterations = 0;
  const auto attempt = [&](double widening, double tolerance) {
    point.loader->widen(widening);
    point.evaluate(true);
    const double enough = polish && iterations == 0 ? 1e-5 * tolerance : tolerance;
    return point.residual <= enough || iterate(point, tolerance, options.iterations, iterations);
  };
  const auto finished = [&] {
    return attempt(1, options.tolerance) || point.residual < kRoundingResidual ||
           iterations >= options.iterations;
  };
  if (point.factorisation && !polish) {
    approach_with_old_factors(point, options.tolerance);
    if (point.residual <= options.tolerance ||
        iterate(point, options.tolerance, options.iterations, iterations)) {
      return {point.residual, iterations, true};
    }
  }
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
