#include "tollsweep/pricing/scorer.hpp"

#include <stdexcept>

namespace tollsweep {

Score Scorer::score(const Vector& toll, const Vector& guess, bool with_gradient) {
  Equilibrium equilibrium = assignment_->solve(toll, guess);
  Score result;
  result.convergence = equilibrium.convergence;
  result.flow = std::move(equilibrium.flow);
  const std::span flow(result.flow);
  result.revenue = dot(flow.first(times_->link_count()), toll);
  result.travel_time = times_->travel_time(flow);
  result.trips = std::max(0.0, total_trips_ - sum(flow.subspan(times_->link_count())));
  UserCost users;
  if (objective_.welfare) {
    users = assignment_->user_cost();
    result.user_cost = users.total;
    result.objective = result.revenue - users.total;
  } else {
    result.objective = objective_.mu * result.revenue - (1 - objective_.mu) * result.travel_time;
  }
  if (with_gradient) result.gradient = gradient(toll, users, result);
  if (!std::isfinite(result.objective + sum(result.gradient))) {
    throw std::overflow_error("the objective overflowed; check the tolls, capacities and powers");
  }
  all_converged_ = all_converged_ && result.convergence.converged;
  return result;
}

// dZ/dtoll = (partial Z / partial toll) + (dx/dtoll)' (partial Z / partial x).
Vector Scorer::gradient(const Vector& toll, const UserCost& users, Score& score) {
  const double mu = objective_.mu;
  Vector by_flow(arc_count());
  for (int link = 0; link < times_->link_count(); ++link) {
    const auto [time, slope] = times_->at(link, score.flow[link]);
    by_flow[link] = objective_.welfare
                        ? toll[link] - users.by_arc_cost[link] * slope
                        : mu * toll[link] - (1 - mu) * (time + score.flow[link] * slope);
  }
  Vector result = assignment_->toll_derivative(by_flow, score.convergence.converged);
  for (int arc = 0; arc < arc_count(); ++arc) {
    const double paying = arc < times_->link_count() ? score.flow[arc] : 0;
    result[arc] += objective_.welfare ? paying - users.by_arc_cost[arc] : mu * paying;
  }
  return result;
}

}  // namespace tollsweep
