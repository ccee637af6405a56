// How travellers choose, and how their equilibrium is solved.
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "tollsweep/choice/chooser.hpp"
#include "tollsweep/network/network.hpp"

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
};

// The defaults that suit a choice method, a solver if one is asked for, and a network's size.
ModelOptions default_options(const Network& network, ChoiceMethod choice,
                             std::optional<SolverMethod> solver);

// Why these options cannot work together; empty where they can.
std::string objection_to(const ModelOptions& options);

// The variance of each arc's perceived cost.
Vector perception_variance(const Network& network, VarianceForm form, double alpha);

}  // namespace tollsweep
