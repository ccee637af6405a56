#include "tollsweep/calibration/fit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "tollsweep/base/stage.hpp"

namespace tollsweep {
namespace {

// Counts err by far more than these leave in a flow.
constexpr double kFitGap = 1e-5;
constexpr double kFitFlowError = 0.015;
constexpr double kFitMissedShare = 0.005;
constexpr double kFewestFitTrees = 8192;
constexpr double kTangentAccuracy = 0.003;

constexpr int kMostFitSteps = 100;
constexpr double kLongestStep = 1.5;  // In the logarithm of any factor.
constexpr int kMostShortenings = 2;
constexpr double kShortening = 0.3;
// The search ends at a step that promises no more than this share of the misfit, or this much.
constexpr double kLeastGainShare = 0.01;
constexpr double kLeastGain = 1e-3;

// Steps are damped as Levenberg's are, by a multiple of the prior's own curvature. That grows after
// a step that keeps little of its promise, and falls after one that keeps most.
constexpr double kDampingFactor = 4;
constexpr double kPoorShare = 0.25;
constexpr double kGoodShare = 0.6;

constexpr int kMostDirections = 60;
// A step is good enough once all further directions could add no more than this share to its gain.
constexpr double kSpentShare = 0.3;

Network adjusted(Network network, const Adjustment& adjustment) {
  network.geometry = {};
  adjust(adjustment, network);
  return network;
}

ModelOptions coarser(const Network& network, const ModelOptions& own) {
  ModelOptions options = own;
  if (own.solver != SolverMethod::kNewton) {
    const ModelOptions usual = default_options(network, ChoiceMethod::kMendellElston, std::nullopt);
    if (own.choice == ChoiceMethod::kMonteCarlo) options.choice = usual.choice;
    options.solver = usual.solver;
    options.iterations = usual.iterations;
  }
  options.tolerance = std::max(own.tolerance, kFitGap);
  options.flow_error = std::max(own.flow_error, kFitFlowError);
  options.missed_share = std::max(own.missed_share, kFitMissedShare);
  return options;
}

double longest_of(const LogFactors& factors) {
  double longest = 0;
  for (const Vector* each : {&factors.trips, &factors.free_flow_time, &factors.capacity}) {
    for (const double factor : *each) longest = std::max(longest, std::abs(factor));
  }
  return longest;
}

class Fitter {
 public:
  Fitter(const Network& prior, const Calibration& calibration, const Unknowns& unknowns,
         const ModelOptions& options, const FitOrder& order)
      : prior_(prior),
        calibration_(calibration),
        unknowns_(unknowns),
        order_(order),
        options_(coarser(prior, options)),
        misfit_(prior, calibration, unknowns, order, options.seed),
        point_(unknowns.size()),
        flows_(order.prior_flows),
        value_(misfit_.at(point_, flows_)),
        start_(order.start),
        trips_(total_trips(prior)) {
    if (!start_.empty()) {
      const double fewer = start_.back() * std::pow(options.flow_error / options_.flow_error, 2);
      start_.back() = std::min(start_.back(), std::max(fewer, kFewestFitTrees));
    }
  }

  Fit run() {
    solve(point_);
    offset_ = flows_;
    for (int count = 0; count < size_of(offset_); ++count) offset_[count] -= model_->flows()[count];
    reached_ = model_->converged();
    bool ended = false;
    for (int number = 1; number <= kMostFitSteps && !ended; ++number) {
      set_stage(fmt::format("step {}, from a misfit of {:.4g}", number, value_));
      Vector step(point_.size());
      const double promise = find_step(step);
      ended = promise <= std::max(kLeastGain, kLeastGainShare * value_);
      if (ended) break;
      const double kept = take_step(step, promise);
      if (kept < kPoorShare) damping_ *= kDampingFactor;
      if (kept > kGoodShare) damping_ = std::max(1.0, damping_ / kDampingFactor);
    }
    for (double& flow : flows_) flow = std::max(flow, 0.0);
    return {unknowns_.adjustment_at(point_, order_.doubt), flows_, value_, reached_ && ended};
  }

 private:
  // The model in hand goes first, to leave room.
  void solve(const Vector& point) {
    model_.reset();
    Network network = adjusted(prior_, unknowns_.adjustment_at(point, order_.doubt));
    const double trips = total_trips(network);
    model_.emplace(std::move(network), options_, order_.alpha, Start{{}, start_, trips / trips_});
    start_ = model_->start();
    trips_ = trips;
  }

  // By conjugate gradients. Returns what it promises to gain.
  double find_step(Vector& step) {
    model_->linearise(calibration_, kTangentAccuracy);
    Vector gradient = misfit_.gradient(point_, flows_, *model_);
    Vector direction(step.size());
    double gain = 0;
    double earlier = kInfinity;
    for (int count = 1; count <= kMostDirections; ++count) {
      const double size = dot(gradient, gradient);
      if (0.5 * size / damping_ <= kSpentShare * gain) break;
      for (int place = 0; place < size_of(step); ++place)
        direction[place] = size / earlier * direction[place] - gradient[place];
      earlier = size;
      Vector image = misfit_.bend(direction, flows_, *model_);
      for (int place = 0; place < size_of(step); ++place)
        image[place] += damping_ * direction[place];
      const double slope = dot(direction, gradient);
      const double length = -slope / dot(direction, image);
      if (!(length > 0 && length < kInfinity)) break;
      for (int place = 0; place < size_of(step); ++place) {
        step[place] += length * direction[place];
        gradient[place] += length * image[place];
      }
      gain -= 0.5 * length * slope;
    }
    return gain;
  }

  // Returns the share of its promise that it keeps. The model is then that of the best point.
  double take_step(const Vector& step, double promise) {
    double length =
        std::min(1.0, kLongestStep / longest_of(unknowns_.factors_at(step, order_.doubt)));
    const double hoped = promise * length * (2 - length);
    for (int trial = 0; trial <= kMostShortenings; ++trial, length *= kShortening) {
      Vector next = point_;
      for (int place = 0; place < size_of(next); ++place) next[place] += length * step[place];
      try {
        solve(next);
      } catch (const CostOverflow&) {
        continue;
      }
      Vector flows = model_->flows();
      add_to(flows.data(), offset_);
      const double value = misfit_.at(next, flows);
      if (!(value < value_) || (reached_ && !model_->converged())) continue;
      point_ = std::move(next);
      flows_ = std::move(flows);
      reached_ = model_->converged();
      return (std::exchange(value_, value) - value) / hoped;
    }
    solve(point_);
    damping_ *= kDampingFactor;
    return 0;
  }

  const Network& prior_;
  const Calibration& calibration_;
  const Unknowns& unknowns_;
  const FitOrder& order_;
  ModelOptions options_;
  Misfit misfit_;
  Vector point_;  // The best so far, with its flows and its misfit.
  Vector flows_;
  double value_;
  bool reached_ = false;
  double damping_ = 1;
  Vector offset_;  // Per count, from the coarser model's flow to the study's.
  std::optional<CountedModel> model_;
  Vector start_;  // These two are of the latest model.
  double trips_;
};

}  // namespace

Fit fit_to_counts(const Network& prior, const Calibration& calibration, const Unknowns& unknowns,
                  const ModelOptions& options, const FitOrder& order) {
  Fit fit = Fitter(prior, calibration, unknowns, options, order).run();
  if (order.held_out != FitOrder::kNoFold || order.shake > 0) return fit;
  const CountedModel model(adjusted(prior, fit.adjustment), options, order.alpha);
  fit.flows = model.flows();
  fit.converged = fit.converged && model.converged();
  return fit;
}

}  // namespace tollsweep
