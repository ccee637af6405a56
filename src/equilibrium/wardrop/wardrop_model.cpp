#include "tollsweep/equilibrium/wardrop/wardrop_model.hpp"

#include "tollsweep/equilibrium/quantiles.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

// Neighbouring quantiles cost next to nothing by being on each other's routes, but that moves the
// revenue. So a benefit needs a smaller gap the more of them there are.
ModelOptions with_gap_for_quantiles(const Network& network, ModelOptions options) {
  constexpr double kFewQuantiles = 16;
  constexpr double kLeastGap = 1e-12;
  if (!values_of_time_vary(network)) return options;
  const double finer = options.tolerance * std::pow(kFewQuantiles / options.quantiles, 2);
  options.tolerance = std::min(options.tolerance, std::max(finer, kLeastGap));
  return options;
}

Layers layers_for(const Network& network, const ModelOptions& options) {
  const bool refines = options.refines_quantiles;
  return {network, options.quantiles, refines, refines ? strands_for(network) : 1};
}

WardropAssignment::Bushes flows_at_mean_values(const Network& network, const LinkTimes& times,
                                               const ModelOptions& options) {
  const Layers classes(network, 1);
  WardropAssignment at_means(classes, times, options);
  at_means.solve(classes.own_charge(), {});
  return at_means.bushes();
}

class WardropModel final : public TrafficModel {
 public:
  // `at_means` may be empty. `same_kinds` is null, or the solution of these travellers on another
  // routing.
  WardropModel(Layers all_layers, const LinkTimes& times, const ModelOptions& options,
               WardropAssignment::Bushes at_means = {},
               const WardropAssignment* same_kinds = nullptr)
      : TrafficModel(std::move(all_layers)),
        times_(&times),
        options_(options),
        baseline_(layers(), times, with_gap_for_quantiles(layers().network(), options)),
        at_means_(std::move(at_means)) {
    const Network& network = layers().network();
    if (same_kinds != nullptr) {
      baseline_.take_flows(*same_kinds);
    } else if (layers().kind_count() > size_of(network.classes)) {
      if (at_means_.empty()) at_means_ = flows_at_mean_values(network, times, options);
      baseline_.spread_flows(at_means_);
    }
    baseline_.solve(layers().own_charge(), {});
    if (layers().demand_responds()) baseline_.make_elastic();
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& /*charge_cases*/) override {
    return std::make_unique<WardropAssignment>(baseline_);
  }

  std::unique_ptr<TrafficModel> on(Layers other) const override {
    return std::make_unique<WardropModel>(std::move(other), *times_, options_, at_means_,
                                          &baseline_);
  }

  std::unique_ptr<TrafficModel> with_quantiles(int count) const override {
    ModelOptions options = options_;
    options.quantiles = count;
    return std::make_unique<WardropModel>(layers_for(layers().network(), options), *times_, options,
                                          at_means_);
  }

  std::optional<Sketch> sketch() const override {
    constexpr int kSketchQuantiles = 4;
    if (!layers().has_strands() || options_.quantiles <= kSketchQuantiles) return std::nullopt;
    Sketch sketch{options_};
    sketch.options.quantiles = kSketchQuantiles;
    return sketch;
  }

  Sampling sampling() const override { return Sampling::kNothing; }
  // The gap must be small beside what the toll adds to it.
  double tie_breaking_share() const override {
    constexpr double kOverRootOfGap = 10;
    constexpr double kLeast = 1e-5;
    constexpr double kMost = 0.01;
    return std::clamp(kOverRootOfGap * std::sqrt(options_.tolerance), kLeast, kMost);
  }

 private:
  const LinkTimes* times_;
  ModelOptions options_;
  WardropAssignment baseline_;
  WardropAssignment::Bushes at_means_;  // Where values of time vary.
};

}  // namespace

std::unique_ptr<TrafficModel> make_wardrop_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options) {
  return std::make_unique<WardropModel>(layers_for(network, options), times, options);
}

}  // namespace tollsweep
