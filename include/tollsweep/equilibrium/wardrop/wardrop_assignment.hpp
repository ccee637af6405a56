// Wardrop's equilibrium by a route-based method: add each pair's shortest route, balance the
// routes in use, and repeat. A copy is a warm start.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {

class WardropAssignment final : public Assignment {
 public:
  WardropAssignment(const Network& network, const LinkTimes& times, const ModelOptions& options);

  Equilibrium solve(const Vector& toll, const Vector& guess) override;

  // At a kink, where a route is about to come into use or fall out of it, this is one-sided.
  Sensitivity sensitivity(const Weights& weights) override;

  UserCost user_cost() override { return {{least_cost_}, state_.flow, state_.flow}; }
  double missed_share() override { return 0; }

  void set_tolerance(double tolerance) { options_.tolerance = tolerance; }
  const RouteFlows& route_flows() const { return flows_; }

 private:
  void load_from_empty();
  void sum_flows();
  double renew_routes();
  void add_best_route(const ShortestPathTree& tree, int pair, double flow, RouteFlows& to) const;

  const Network* network_;
  const LinkTimes* times_;
  ModelOptions options_;
  std::shared_ptr<const Graph> graph_;
  std::vector<Origin> origins_;
  RouteFlows flows_;
  ArcState state_;
  double least_cost_ = 0;  // The sum of trips times least cost.
};

}  // namespace tollsweep
