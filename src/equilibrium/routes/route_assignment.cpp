#include "tollsweep/equilibrium/routes/route_assignment.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/routes/linearisation.hpp"
#include "tollsweep/equilibrium/routes/monte_carlo.hpp"

namespace tollsweep {

Perception::Perception(const Network& roads, const LinkTimes& link_times, const ModelOptions& model,
                       double alpha)
    : network(&roads),
      times(&link_times),
      options(model),
      variance(perception_variance(roads, model.variance, alpha)) {
  for (const double value : variance) deviation.push_back(std::sqrt(value));
}

RouteAssignment::RouteAssignment(const Perception& perception,
                                 std::shared_ptr<const Alternatives> alternatives,
                                 const ModelOptions& options, Vector start_flow)
    : perception_(&perception),
      alternatives_(std::move(alternatives)),
      options_(options),
      small_change_(0.02 * time_scale(*perception.network)),
      loader_(*alternatives_, options),
      point_{.times = perception.times,
             .loader = &loader_,
             .toll = Vector(start_flow.size()),
             .flow = std::move(start_flow)} {
  point_.times->costs(point_.flow, point_.toll, untolled_cost_, point_.slope);
}

Equilibrium RouteAssignment::solve(const Vector& toll, const Vector& guess) {
  // Objectives at nearly equal tolls may be subtracted, which magnifies the solver's error.
  double change = 0;
  for (int arc = 0; arc < size_of(toll); ++arc) {
    change = std::max(change, std::abs(toll[arc] - point_.toll[arc]));
  }
  const bool polish = change > 0 && change < small_change_;
  point_.toll = toll;
  has_response_ = options_.solver == SolverMethod::kNewton;
  // An average keeps a trace of its start, which must therefore be a feasible flow.
  if (!guess.empty() && options_.solver != SolverMethod::kMsa)
    std::ranges::copy(guess, point_.flow.begin());
  if (options_.solver == SolverMethod::kMsa) {
    const Convergence convergence =
        options_.choice == ChoiceMethod::kMonteCarlo
            ? solve_by_monte_carlo(*perception_->network, *alternatives_->routes,
                                   perception_->deviation, options_, point_)
            : solve_by_msa(point_, options_);
    point_.times->costs(point_.flow, toll, point_.cost, point_.slope);
    return {point_.flow, Layers(*perception_->network, 1).trips_made(point_.flow), convergence};
  }
  const Convergence convergence = has_response_ ? solve_by_newton(point_, options_, polish)
                                                : solve_by_optimal_step(point_, options_);
  // The loading, unlike the iterate, conserves flow exactly and is never negative.
  return {point_.loading, Layers(*perception_->network, 1).trips_made(point_.loading), convergence};
}

// dx/dtoll = -(I + H D)^-1 H, so the derivative is -H' (I + H D)'^-1 weight.
Sensitivity RouteAssignment::sensitivity(const Weights& weights) {
  if (!has_response_) point_.evaluate(true);
  has_response_ = true;
  const double accuracy = std::clamp(10 * options_.tolerance, 1e-11, 1e-4);
  const bool converged = solve_linearised(point_, true, weights.flow, accuracy, adjoint_);
  Vector derivative;
  loader_.respond(adjoint_, true, derivative);
  for (double& entry : derivative) entry = -entry;
  return {std::move(derivative), converged};
}

UserCost RouteAssignment::user_cost() { return loader_.user_cost(untolled_cost_, point_.cost); }

double RouteAssignment::missed_share() {
  if (!perception_->sampler) return 0;
  return perception_->sampler->missed_share(*alternatives_->routes, point_.cost);
}

}  // namespace tollsweep
