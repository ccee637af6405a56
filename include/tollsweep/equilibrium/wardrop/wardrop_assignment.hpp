// Wardrop's equilibrium by an origin-based method: add the shortest routes to each origin's bush,
// balance the routes in use, and repeat. A copy is a warm start, and shares each bush until it
// changes it.
#pragma once

#include <memory>

#include "tollsweep/base/threads.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/equilibrium/wardrop/bush_tidier.hpp"
#include "tollsweep/equilibrium/wardrop/proportional_flows.hpp"
#include "tollsweep/equilibrium/wardrop/renewal.hpp"
#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

namespace tollsweep {

class WardropAssignment final : public Assignment {
 public:
  using Bushes = std::vector<std::shared_ptr<Bush>>;

  // Demand is that of the table until `make_elastic`.
  WardropAssignment(const Layers& layers, const LinkTimes& times, const ModelOptions& options);

  // Starts from the flows of the same layers on another routing. Neither may have been tolled.
  void take_flows(const WardropAssignment& other);
  // Likewise from those of whole classes, on the same routing.
  void spread_flows(const Bushes& classes);
  const Bushes& bushes() const { return bushes_; }

  Equilibrium solve(const Vector& charge, const Vector& guess) override;

  void set_rough(bool rough) override { rough_ = rough; }
  void set_shares_ties(bool shares) override { shares_ties_ = shares; }

  void set_times(const LinkTimes& times) override;
  // At a kink, where a route is about to come into use or fall out of it, this is one-sided.
  Sensitivity sensitivity(const Weights& weights) override;

  // The layers of a tie share each shift in proportion to their flows.
  std::unique_ptr<Tangent> tangent(double accuracy) override;
  UserCost user_cost() override { return {user_cost_, latest_.flow, latest_.flow}; }
  Journeys journeys(const Meters& meters) override;
  double missed_share() override { return 0; }

  void set_tolerance(double tolerance) { options_.tolerance = tolerance; }

  // From now on demand responds to cost, and is that of the table at the latest solution.
  void make_elastic();

  // For each pair of a LayerOrigin, the routes that have at least that share of its trips, as roads
  // in travel order.
  std::vector<std::vector<std::vector<int>>> busy_routes(int origin, double least_share) const;

 private:
  // What lasts for one solve.
  struct Scratch {
    PerThread<DayRenewal> renewals;
    PerThread<SwapFinder> finders;
    PerThread<BushTidier> tidiers;
    RouteSwaps swaps;
  };

  // What one balancing may leave.
  struct Aim {
    double excess;
    int passes;
    double misplaced_trips = kInfinity;  // Where it is to move elastic demand too.
    double trust = 1;                    // See TreeDemand.
  };

  int origin_count() const { return size_of(bushes_); }
  std::vector<int> layer_by_origin() const;
  Parts parts_of(int begin, int end) const;
  // These two are of days. The second is for work that gives a flow for every edge.
  Parts day_parts_of(int begin, int end) const;
  Parts sum_parts_of(int begin, int end) const;

  // Calls `visit(day, renewal)` for those from `begin` to `end`, on the caller's threads.
  void for_each_day(int begin, int end, Scratch& scratch,
                    const std::function<void(OriginDay, DayRenewal&)>& visit);

  void find_equilibrium(const Vector& charge);
  void load_from_empty(Scratch& scratch);
  Gap renew(Scratch& scratch);
  void find_swaps(int begin, int end, SwapFinder::Scope scope, Scratch& scratch) const;
  void move_flows(int begin, int end, Scratch& scratch);
  bool balance(const Aim& aim, SwapFinder::Scope scope, Scratch& scratch);
  void add_flows(int begin_day, int end_day, std::span<double> flow, bool by_kind) const;
  void sum_flows();
  // Only those that have a `telling` edge, unless that is empty. Returns whether they settled.
  bool find_ties(const std::vector<bool>& telling, ProportionalFlows& shared) const;
  void share_ties();
  // Per member of the swaps, what sharing the ties adds to the worth of a unit shift. It adds
  // the same for trips to `demand`, which may be null.
  Vector worth_of_ties(const RouteSwaps& swaps, const Vector& weight, TreeDemand* demand) const;
  void add_journeys(int kind, const Meters& meters, const ProportionalFlows& shared,
                    Scratch& scratch, Journeys& result);

  const Layers* layers_;
  ModelOptions options_;
  std::shared_ptr<const Roads> roads_;
  Bushes bushes_;
  ArcState state_;

  Vector user_cost_;  // Per layer.
  Equilibrium latest_;
  std::shared_ptr<const ProportionalFlows> ties_;  // The last that were shared.
  bool is_shared_ = false;                         // Whether those are of `latest_`.
  bool shares_ties_ = false;
  bool rough_ = false;
  bool elastic_ = false;
};

// Solved until the costs are right to well within `deviation`, a link's perception error.
Equilibrium solve_within(double deviation, const Vector& charge, WardropAssignment& wardrop);

}  // namespace tollsweep
