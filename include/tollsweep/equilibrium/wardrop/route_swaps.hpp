// The ways to move flow between the routes in use.
//
// Each route is compared with its pair's busiest. Many pairs face the same choice between two
// stretches of road, so equal differences are merged into one swap. A city's tens of thousands of
// choices become a few thousand short swaps, which can be balanced many times over for the price
// of one round of shortest paths.
#pragma once

#include <vector>

#include "tollsweep/equilibrium/wardrop/route_flows.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// Flow, cost and the cost's slope on every arc.
struct ArcState {
  Vector toll;
  Vector flow;
  Vector cost;
  Vector slope;
};

class RouteSwaps {
 public:
  RouteSwaps(const RouteFlows& flows, int arc_count);

  // Moves flow until the excess cost that the swaps could still remove is below `target`, or for
  // about `passes` passes over them. Updates `flows`.
  void balance(const LinkTimes& times, double target, int passes, ArcState& state,
               RouteFlows& flows);

  // The derivative of sum(weight * flow) by each arc's toll, while the routes in use stay in use.
  Vector toll_derivative(const ArcState& state, const Vector& weight, bool& converged) const;

 private:
  // A positive shift moves flow onto the arcs [begin, middle) and off [middle, end).
  struct Swap {
    int begin;
    int middle;
    int end;
    double least = 0;
    double most = 0;
    double shift = 0;
  };

  // One pair's part in a swap.
  struct Member {
    int swap;
    int gaining_route;
    int losing_route;
    double gaining_flow;  // What each route can give up to this swap.
    double losing_flow;
  };

  void add_swap(std::span<const int> gaining, std::span<const int> losing, std::vector<int>& mark);
  double difference(const Swap& swap, const Vector& arc_value) const;
  double curvature(const Swap& swap, const Vector& slope) const;
  void add_along(const Swap& swap, double amount, Vector& arc_value) const;
  void move(Swap& swap, double amount, const LinkTimes& times, ArcState& state) const;
  void equalise(Swap& swap, double excess, const LinkTimes& times, ArcState& state) const;

  // Equalises the swap unless the excess cost that it could remove, which it returns, is
  // negligible.
  double visit(Swap& swap, double negligible, const LinkTimes& times, ArcState& state) const;
  void accelerate(const LinkTimes& times, double target, int passes, ArcState& state);

  std::vector<Swap> swaps_;
  std::vector<Member> members_;
  std::vector<int> arcs_;
};

}  // namespace tollsweep
