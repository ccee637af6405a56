// Wardrop's equilibrium by a route-based method: add each pair's shortest route, balance the
// routes in use, and repeat. A copy is a warm start, and shares each origin's routes until it
// changes them.
#pragma once

#include <memory>
#include <optional>

#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/equilibrium/wardrop/renewal.hpp"
#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

namespace tollsweep {

class WardropAssignment final : public Assignment {
 public:
  // Demand is that of the table until `make_elastic`.
  WardropAssignment(const Layers& layers, const LinkTimes& times, const ModelOptions& options);

  Equilibrium solve(const Vector& charge, const Vector& guess) override;

  void set_rough(bool rough) override { rough_ = rough; }

  // At a kink, where a route is about to come into use or fall out of it, this is one-sided.
  Sensitivity sensitivity(const Weights& weights) override;

  UserCost user_cost() override { return {user_cost_, latest_.flow, latest_.flow}; }
  Journeys journeys(const Meters& meters) override;
  double missed_share() override { return 0; }

  void set_tolerance(double tolerance) { options_.tolerance = tolerance; }

  // From now on demand responds to cost, and is that of the table at the latest solution.
  void make_elastic();

  // By layer, then in the network's order.
  int origin_count() const { return size_of(origins_); }
  const OriginRoutes& routes_from(int origin) const { return *origins_[origin]; }

 private:
  OriginRoutes& writable(int origin);
  void load_from_empty(Renewal& renewal);
  void renew(Renewal& renewal);
  ChoiceFilter filter_for(double excess, double progress) const;
  void balance(double target, int passes, const ChoiceFilter& filter);
  void sum_flows();

  const Layers* layers_;
  ModelOptions options_;
  std::shared_ptr<const std::vector<Graph>> graphs_;  // Per class.
  std::vector<std::shared_ptr<OriginRoutes>> origins_;
  ArcState state_;
  double pce_trips_ = 0;
  Vector user_cost_;  // Per layer.
  Equilibrium latest_;
  bool rough_ = false;
};

// Solved until the costs are right to well within `deviation`, a link's perception error.
Equilibrium solve_within(double deviation, const Vector& charge, WardropAssignment& wardrop);

}  // namespace tollsweep
