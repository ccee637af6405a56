// How travellers choose, and how their equilibrium is solved.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>

#include "tollsweep/choice/chooser.hpp"
#include "tollsweep/equilibrium/layers.hpp"

namespace tollsweep {

enum class SolverMethod { kNewton, kOptimalStep, kMsa };
enum class VarianceForm { kSquared, kLinear };

struct ModelOptions {
  ChoiceMethod choice = ChoiceMethod::kMendellElston;
  SolverMethod solver = SolverMethod::kNewton;
  VarianceForm variance = VarianceForm::kSquared;

  // On sum|x - y| / sum x, or at alpha 0 on the relative gap. Tighten it to 1e-12 where objectives
  // at nearly equal tolls are to be subtracted.
  double tolerance = 1e-8;

  // The most that one solve may take.
  int iterations = 500;

  // Monte Carlo draws per iteration, or GHK points per probability.
  int draws = 2048;

  std::uint64_t seed = 1;

  // The target for the share of trips whose perceived best route is outside a sampled route set.
  // The flow error is typically a third of it.
  double missed_share = 0.0005;

  // Per OD pair. Time grows with its fourth power, so raise it only where the target is missed.
  int max_routes = 32;

  // With trees, the target for the sampling error of the no-toll flows: sum|error| / sum flow. Time
  // grows with its inverse square.
  double flow_error = 0.003;

  // With trees, the gradient is as good on links without a toll as on those with one. It is slower.
  bool slopes_of_every_link = false;

  // Without trees, a value of time that varies is cut into this many equally likely parts.
  int quantiles = 16;
  // Or else that is only a first count, of parts that follow the value too, and it doubles until a
  // result holds.
  bool refines_quantiles = false;

  bool trees() const { return choice == ChoiceMethod::kTrees; }
};

// The defaults that suit a choice method, a solver if one is asked for, and a network's size.
ModelOptions default_options(const Network& network, ChoiceMethod choice,
                             std::optional<SolverMethod> solver);

// With trees, a Newton step this small is lost in the sampling error, so no tolerance is finer.
inline double finest_tolerance(const ModelOptions& options) { return options.flow_error / 3; }
inline double tolerance_in_use(const ModelOptions& options) {
  return options.trees() ? std::max(options.tolerance, finest_tolerance(options))
                         : options.tolerance;
}

// The usual step of differences, as a share of a toll that matters. It must lift the change in the
// objective clear of the solver's error.
inline double difference_share(const ModelOptions& options) {
  return options.solver == SolverMethod::kMsa || options.trees() ? 0.05 : 1e-3;
}

// Why these options cannot work together; empty where they can.
std::string objection_to(const ModelOptions& options);

// The variance of each arc's perceived cost. A placeholder has none, or some would take it for a
// short cut. A no-travel option has the typical one.
Vector perception_variance(const Layers& layers, VarianceForm form, double alpha);
// The mean over the links in play.
double typical_variance(const Layers& layers, VarianceForm form, double alpha);

}  // namespace tollsweep
