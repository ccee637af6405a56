// One round of shortest paths. It drops each pair's empty routes, adds its shortest, and measures
// how far the flows are from equilibrium.
#pragma once

#include <memory>
#include <optional>

#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/origin_routes.hpp"

namespace tollsweep {

class Renewal {
 public:
  // Keeps references to both. `graphs` is per class.
  Renewal(const std::vector<Graph>& graphs, const ArcState& state);

  // An origin with no routes gets its trips on the shortest. Routes that are shared with another
  // owner stay as they are for that one.
  void renew(std::shared_ptr<OriginRoutes>& own);

  // The next origin takes the link costs afresh.
  void forget_costs() { layer_ = -1; }

  // Clears the sums for another round. The search keeps its memory.
  void restart();

  double excess = 0;  // The sum over routes of flow times the cost above the pair's least.
  double total = 0;   // The same for the whole cost.
  Vector user_cost;   // Per layer, in pce.
  Vector* least_costs = nullptr;  // Per layered pair, where they are wanted.

 private:
  using Route = OriginRoutes::Route;

  void enter_layer(int layer);
  bool keep_if_settled(std::span<const Route> routes);
  void renew_pair(int pair, std::span<const Route> routes);

  const std::vector<Graph>& graphs_;
  const Layers& layers_;
  const Network& network_;
  const ArcState& state_;
  const Graph* graph_ = nullptr;
  std::optional<RouteFinder> finder_;
  int layer_ = -1;
  OriginRoutes next_{};  // The origin in hand.
};

}  // namespace tollsweep
