// Where each origin's trips go, with no list of routes. Those who leave a node are taken to have
// come into it as all the origin's travellers do.
#pragma once

#include <span>
#include <vector>

#include "tollsweep/base/threads.hpp"
#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/tangent.hpp"

namespace tollsweep {

// The part of a tangent that needs only those shares.
class RouteShares : public Tangent {
 public:
  // Keeps a reference to the layers. `flow` is that of their equilibrium.
  RouteShares(const Layers& layers, const Vector& flow);

  // `flow` is per edge, in any unit. Several threads may each set other origins.
  void set(const LayerOrigin& member, std::span<const double> flow);

  Vector flow_of(const Vector& growth) final;
  Vector sums_by_pair(const Vector& weight) final;

 private:
  struct Approach {
    int edge;
    float share;  // Of all that comes into its head.
  };

  Parts parts_of(int layer) const;
  // Calls `visit(pair, the state of its destination, trips that are made)`.
  void for_each_pair(int layer, const Origin& origin, auto visit) const;

  const Layers* layers_;
  Vector at_home_;                                 // Per layered pair, or empty.
  std::vector<Graph> graphs_;                      // Per segment.
  std::vector<int> first_origin_ = {0};            // Per layer, and one past the last.
  std::vector<std::vector<Approach>> approaches_;  // Per origin, each after all that feed it.
};

}  // namespace tollsweep
