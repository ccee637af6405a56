#include "tollsweep/pricing/search/several/box_search.hpp"

#include <algorithm>
#include <exception>
#include <nlopt.hpp>

namespace tollsweep {
namespace {

constexpr int kMostForSqp = 150;  // Its steps cost the cube of the number of variables.
constexpr int kMostRestarts = 6;

// With sampled values, as shares of their error: what counts as a gain, and what a restart must
// add.
constexpr double kLeastGain = 0.1;
constexpr double kSettledGain = 0.5;
constexpr int kMostIdleSamples = 6;
constexpr int kMostIdleIfBrisk = 2;

// Clears the entries of `direction` that lead out of the box within `reach`.
Vector project(const Vector& point, Vector direction, const BoxOptions& options, double reach) {
  for (int i = 0; i < size_of(point); ++i) {
    if ((direction[i] > 0 ? options.max - point[i] : point[i] - options.min) <= reach) {
      direction[i] = 0;
    }
  }
  return direction;
}

class Climb {
 public:
  Climb(const std::function<BoxSample(const Vector&)>& function, const BoxOptions& options)
      : function_(function), options_(options) {}

  BoxMaximum run(const Vector& start) {
    options_.stretch.resize(start.size(), 1);
    sample(start);
    if (options_.most_samples > 0 || (options_.brisk && error_ > 0)) {
      if (steepness() > options_.flat) run_nlopt();
      best_.converged = true;
      return best_;
    }
    bool settled = false;
    // A restart forgets curvature that no longer holds.
    for (int restart = 0; restart < kMostRestarts && !settled && steepness() > 0.1 * options_.flat;
         ++restart) {
      const double before = best_.sample.value;
      run_nlopt();
      settled =
          best_.sample.value - before <= std::max(1e-9 * std::abs(before), kSettledGain * error_);
    }
    best_.converged = steepness() <= options_.flat || (error_ > 0 ? settled : follow_ridges());
    return best_;
  }

 private:
  double steepness() const {
    return projected_gradient(best_.point, best_.sample.gradient, options_);
  }

  BoxSample sample(Vector point) {
    for (double& x : point) {
      const double snap = 1e-9 * options_.scale;
      x = x < options_.min + snap ? options_.min : (x > options_.max - snap ? options_.max : x);
    }
    BoxSample result = function_(point);
    if (error_ == 0 || result.value > best_.sample.value) error_ = result.error;
    idle_samples_ = error_ == 0 || result.value > best_.sample.value + kLeastGain * error_
                        ? 0
                        : idle_samples_ + 1;
    if (result.value > best_.sample.value) best_ = {std::move(point), result};
    return result;
  }

  Vector scaled(Vector point) const {
    for (int i = 0; i < size_of(point); ++i) point[i] /= options_.scale * options_.stretch[i];
    return point;
  }

  Vector stretched(Vector values) const {
    std::ranges::transform(values, options_.stretch, values.begin(), std::multiplies());
    return values;
  }

  // NLopt sees variables and a first gradient of about one, which suits its first step.
  void run_nlopt() {
    const auto size = static_cast<unsigned>(best_.point.size());
    nlopt::opt optimiser(size <= kMostForSqp ? nlopt::LD_SLSQP : nlopt::LD_LBFGS, size);
    optimiser.set_lower_bounds(scaled(Vector(size, options_.min)));
    optimiser.set_upper_bounds(scaled(Vector(size, options_.max)));
    optimiser.set_xtol_abs(1e-9);
    optimiser.set_vector_storage(30);
    const int ample = 200 + 10 * std::min<int>(static_cast<int>(size), kMostForSqp);
    optimiser.set_maxeval(options_.most_samples > 0 ? options_.most_samples : ample);
    optimiser.set_max_objective(
        [](const Vector& x, Vector& gradient, void* self) {
          return static_cast<Climb*>(self)->scaled_value(x, gradient);
        },
        this);
    idle_samples_ = samples_in_run_ = 0;
    offset_ = best_.sample.value;
    unit_ = projected_gradient(best_.point, stretched(best_.sample.gradient), options_);
    Vector x = scaled(best_.point);
    try {
      double value = 0;
      optimiser.optimize(x, value);
    } catch (const std::runtime_error&) {  // NLopt's way to stop; the best sample stands.
      if (failure_) std::rethrow_exception(failure_);
    }
  }

  // Whether the climb has begun to idle, and even its slope promises nothing from a step to
  // `point`. NLopt's first two samples are at the start and at a step of no meaningful length.
  bool is_futile(const Vector& point) const {
    const Vector& slope = best_.sample.gradient;
    return samples_in_run_ > 2 && idle_samples_ >= (options_.brisk ? 1 : 2) &&
           dot(slope, point) - dot(slope, best_.point) <= kLeastGain * error_;
  }

  double scaled_value(Vector x, Vector& gradient) {
    if (steepness() <= 0.1 * options_.flat || !std::isfinite(sum(x)) ||
        idle_samples_ > (options_.brisk ? kMostIdleIfBrisk : kMostIdleSamples)) {
      throw nlopt::forced_stop();
    }
    for (double& entry : x) entry *= options_.scale;
    x = stretched(std::move(x));
    ++samples_in_run_;
    if (is_futile(x)) throw nlopt::forced_stop();
    try {
      const BoxSample result = sample(x);
      for (int i = 0; i < size_of(gradient); ++i)
        gradient[i] = result.gradient[i] * options_.stretch[i] / unit_;
      return (result.value - offset_) / (unit_ * options_.scale);
    } catch (...) {
      failure_ = std::current_exception();
      throw nlopt::forced_stop();
    }
  }

  // The shortest projected mix of the gradients, by Frank-Wolfe steps from `mix`.
  Vector common_ascent(const std::vector<Vector>& gradients, Vector& mix, double reach) const {
    Vector direction = project(best_.point, mix, options_, reach);
    for (int iteration = 0; iteration < 200; ++iteration) {
      Vector change = *std::ranges::min_element(gradients, {},
                                                [&](const Vector& g) { return dot(g, direction); });
      if (dot(change, direction) >= 0.7 * dot(direction, direction)) break;
      std::ranges::transform(change, mix, change.begin(), std::minus());
      const double step = std::min(1.0, -dot(change, direction) / dot(change, change));
      for (int i = 0; i < size_of(mix); ++i) mix[i] += step * change[i];
      direction = project(best_.point, mix, options_, reach);
    }
    return direction;
  }

  // Tries steps of one radius. A step that fails adds its gradient to those that the next direction
  // must rise under, and the radius shrinks when that no longer helps.
  bool follow_ridges() {
    const int size = size_of(best_.point);
    const int patience = std::min(2 * size + 2, 30);
    double radius = 0.03 * options_.scale;
    std::vector<Vector> gradients;
    Vector mix = best_.sample.gradient;
    int failures = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      if (radius < 1e-5 * options_.scale || steepness() <= options_.flat) return true;
      if (gradients.empty()) gradients = {mix = best_.sample.gradient};
      const Vector direction = common_ascent(gradients, mix, 1e-3 * radius);
      const double length = std::sqrt(dot(direction, direction));
      if (length <= options_.flat || failures >= patience) {
        radius /= 4;
        gradients.clear();
        failures = 0;
        continue;
      }
      Vector next = best_.point;
      for (int i = 0; i < size; ++i) next[i] += radius * direction[i] / length;
      const double before = best_.sample.value;
      const BoxSample result = sample(next);
      if (result.value > before + std::max(0.3 * radius * length,
                                           1e-7 * std::max(std::abs(before), options_.magnitude))) {
        radius *= 1.5;
        gradients.clear();
        failures = 0;
      } else {
        gradients.push_back(result.gradient);
        ++failures;
      }
    }
    return false;
  }

  const std::function<BoxSample(const Vector&)>& function_;
  BoxOptions options_;
  BoxMaximum best_;
  double offset_ = 0;
  double unit_ = 1;
  double error_ = 0;
  int idle_samples_ = 0;
  int samples_in_run_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

double projected_gradient(const Vector& point, const Vector& gradient, const BoxOptions& options) {
  double largest = 0;
  for (const double entry : project(point, gradient, options, 0)) {
    largest = std::max(largest, std::abs(entry));
  }
  return largest;
}

BoxMaximum maximise_in_box(const std::function<BoxSample(const Vector&)>& function,
                           const Vector& start, const BoxOptions& options) {
  return Climb(function, options).run(start);
}

}  // namespace tollsweep
