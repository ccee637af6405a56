#include "tollsweep/equilibrium/routes/route_assignment.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/routes/layered_network.hpp"
#include "tollsweep/equilibrium/routes/linearisation.hpp"
#include "tollsweep/equilibrium/routes/monte_carlo.hpp"

namespace tollsweep {

Perception::Perception(const Layers& all_layers, const LinkTimes& link_times,
                       const ModelOptions& model, double alpha)
    : layers(&all_layers),
      network(layered_network(all_layers)),
      routing(layered_routing(all_layers)),
      times(&link_times),
      options(model),
      variance(
          spread_over_layers(all_layers, perception_variance(all_layers, model.variance, alpha))),
      typical_deviation(std::sqrt(typical_variance(all_layers, model.variance, alpha))) {
  for (const double value : variance) deviation.push_back(std::sqrt(value));
}

Alternatives Perception::alternatives_of(std::shared_ptr<const RouteSet> routes) const {
  const double typical = typical_deviation > 0 ? typical_deviation : layers->in_play().time_scale;
  return {network, routing, is_dense(layers->network()), std::move(routes), variance, typical};
}

RouteAssignment::RouteAssignment(const Perception& perception,
                                 std::shared_ptr<const Alternatives> alternatives,
                                 const ModelOptions& options, Vector start_flow)
    : perception_(&perception),
      alternatives_(std::move(alternatives)),
      options_(options),
      small_change_(0.02 * perception.layers->in_play().time_scale),
      loader_(*perception.layers, *alternatives_, options),
      point_{.times = perception.times,
             .loader = &loader_,
             .flow = std::move(start_flow),
             .charge = perception.layers->own_charge()} {
  if (options.solver == SolverMethod::kMsa) {
    point_.arc_flow = point_.flow;
    point_.flow = perception.layers->load_of(point_.arc_flow);
  }
  point_.set_costs();
  loader_.set_anchor(point_.cost, false);
}

void RouteAssignment::make_elastic() {
  solve(perception_->layers->own_charge(), {});
  loader_.set_anchor(point_.cost, true);
  point_.factorisation.reset();
}

Equilibrium RouteAssignment::solve(const Vector& charge, const Vector& guess) {
  // Objectives at nearly equal tolls may be subtracted, which magnifies the solver's error.
  double change = 0;
  for (int arc = 0; arc < size_of(charge); ++arc)
    change = std::max(change, std::abs(charge[arc] - point_.charge[arc]));
  const bool polish = change > 0 && change < small_change_;
  point_.charge = charge;
  has_response_ = options_.solver == SolverMethod::kNewton;
  Equilibrium result;
  if (options_.solver == SolverMethod::kMsa) {
    // An average keeps a trace of its start, which must therefore be a feasible flow and no guess.
    result.convergence = options_.choice == ChoiceMethod::kMonteCarlo
                             ? solve_by_monte_carlo(*perception_, *alternatives_, options_, point_)
                             : solve_by_msa(point_, options_);
    point_.set_costs();
    result.flow = point_.arc_flow;
  } else {
    if (!guess.empty()) point_.flow = guess;
    result.convergence = has_response_ ? solve_by_newton(point_, options_, polish)
                                       : solve_by_optimal_step(point_, options_);
    result.flow =
        point_.arc_loading;  // Unlike the iterate, it conserves flow and is never negative.
  }
  result.trips = perception_->layers->trips_made(result.flow);
  std::ranges::transform(result.trips, loader_.added_trips(), result.trips.begin(), std::plus());
  return result;
}

// dx/dcharge = -(I + H D)^-1 H, so with one arc to a link the derivative is -H' (I + H D)'^-1
// weight. With several, what each one's weight has beyond that of one of them acts directly, and
// through the times.
Sensitivity RouteAssignment::sensitivity(const Weights& weights) {
  const Layers& layers = *perception_->layers;
  if (!has_response_) point_.evaluate(true);
  has_response_ = true;
  Vector common(layers.link_count());
  layers.for_each_daily_road(
      [&](int edge, int link) { common[link] = weights.flow[edge] / layers[0].users->pce; });
  Vector whole = weights.flow;
  const auto add_to_layers = [&](const Vector& per_pce, double sign) {
    layers.for_each_arc([&](int layer, int layered, int arc) {
      if (arc < layers.link_count())
        whole[layered] += sign * layers[layer].users->pce * per_pce[arc];
    });
  };
  add_to_layers(common, -1);
  Sensitivity result;
  if (layers.kind_count() > 1 || !layers.routing().plain) {
    loader_.respond(whole, true, result.by_charge);
    layers.for_each_arc([&](int, int layered, int arc) {
      if (arc < layers.link_count()) common[arc] -= point_.slope[arc] * result.by_charge[layered];
    });
  }
  const double accuracy = std::clamp(10 * options_.tolerance, 1e-11, 1e-4);
  result.converged = solve_linearised(point_, true, common, accuracy, adjoint_);
  add_to_layers(adjoint_, 1);
  loader_.respond(whole, true, result.by_charge);
  for (double& entry : result.by_charge) entry = -entry;
  return result;
}

void RouteAssignment::set_times(const LinkTimes& times) {
  point_.times = &times;
  point_.factorisation.reset();
}

UserCost RouteAssignment::user_cost() { return loader_.user_cost(point_.cost); }

Journeys RouteAssignment::journeys(const Meters& meters) {
  has_response_ = false;
  return loader_.journeys(point_.cost, meters);
}

double RouteAssignment::missed_share() {
  if (!perception_->sampler) return 0;
  return perception_->sampler->missed_share(*alternatives_->routes, point_.cost);
}

}  // namespace tollsweep
