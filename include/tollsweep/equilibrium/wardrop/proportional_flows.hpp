// Wardrop's link loads say how many take each side of a tie, but not who. Whoever comes to it faces
// the same choice, so all origins and classes should split there in the same proportion, as they do
// at the least perception error. The route flows of the highest entropy do that, and are unique.
#pragma once

#include <functional>

#include "tollsweep/equilibrium/wardrop/tie_pools.hpp"

namespace tollsweep {

class ProportionalFlows {
 public:
  // What a unit of flow is worth to an objective, on one of the TangleWays of an origin.
  using Worth = std::function<void(int origin, std::span<const PooledStep>, Vector& per_step)>;

  // Keeps a reference.
  explicit ProportionalFlows(const Layers& layers) : ways_(layers.routing()), pools_(layers) {}

  // Origins must come in their order.
  void add(const Tangles& tangles);
  // See TiePools.
  bool settle(double gap, const ProportionalFlows* earlier) {
    return pools_.settle(gap, earlier == nullptr ? nullptr : &earlier->pools_);
  }

  // Adds what that changes in the origin's flow on each of the TangleWays.
  void add_changes(int origin, std::span<double> per_way) const;

  // When one origin's flow moves within a tie, all the others make way.
  // Calls `visit(origin, more)` for each origin that has ties, with what that adds to the worth of
  // its own flow on each way.
  void for_each_added_worth(const Worth& worth,
                            const std::function<void(int, const Vector&)>& visit) const;

 private:
  // One origin's travellers in a pool.
  struct Part {
    int origin;
    int pool;
    std::size_t first_flow;
  };

  std::span<const Part> parts_of(int origin) const;
  // What such a move is worth on each road of the pools, whoever makes it.
  Vector shared_worth(const Worth& worth) const;
  void set_flows(const Part& part, Vector& through, Vector& flows) const;

  TangleWays ways_;
  TiePools pools_;
  std::vector<Part> parts_;
  Vector bush_flows_;  // Per step of each part.
};

}  // namespace tollsweep
