#include "tollsweep/equilibrium/model_options.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

double variance_of(const Link& link, VarianceForm form, double alpha) {
  const double time = link.open() ? link.free_flow_time : 0;
  return alpha * (form == VarianceForm::kSquared ? time * time : time);
}

}  // namespace

ModelOptions default_options(const Network& network, ChoiceMethod choice,
                             std::optional<SolverMethod> solver) {
  const bool noisy = choice == ChoiceMethod::kMonteCarlo;
  ModelOptions options;
  options.choice = choice;
  options.solver = solver.value_or(noisy ? SolverMethod::kMsa : SolverMethod::kNewton);
  if (options.solver != SolverMethod::kNewton) options.iterations = 100'000;
  // Averaging converges like 1 / n at best, and like 1 / sqrt(n) with noise.
  if (options.solver == SolverMethod::kMsa) options.tolerance = noisy ? 2e-3 : 1e-4;
  if (noisy) options.draws = 500;
  if (is_large(network)) {
    options.missed_share = 0.05;
    options.quantiles = 8;
  }
  return options;
}

std::string objection_to(const ModelOptions& options) {
  if (options.trees() && options.solver != SolverMethod::kNewton) {
    return "trees are solved by newton alone; leave the solver out, or choose a route method";
  }
  if (options.choice != ChoiceMethod::kMonteCarlo || options.solver == SolverMethod::kMsa) {
    return {};
  }
  return std::string("monte-carlo loadings are noisy, and ") +
         (options.solver == SolverMethod::kNewton ? "newton needs their derivatives"
                                                  : "optimal-step needs a smooth line search") +
         "; use solver msa, or another choice method";
}

Vector perception_variance(const Layers& layers, VarianceForm form, double alpha) {
  Vector variance;
  for (const Link& link : layers.network().links)
    variance.push_back(variance_of(link, form, alpha));
  for (const int link : layers.in_play().placeholders) variance[link] = 0;
  variance.resize(arc_count(layers.network()), typical_variance(layers, form, alpha));
  return variance;
}

double typical_variance(const Layers& layers, VarianceForm form, double alpha) {
  return layers.in_play().mean(
      [&](int link) { return variance_of(layers.network().links[link], form, alpha); });
}

}  // namespace tollsweep
