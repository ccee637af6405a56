#include <algorithm>

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {

// The latest round of shortest paths left each pair's among its routes.
Journeys WardropAssignment::journeys(const Meters& meters) {
  const Layers& layers = *layers_;
  Journeys result(size_of(layers.network().pairs));
  Vector link_cost(layers.link_count());
  Vector cost, time, paid, tolled;
  for (const auto& from : origins_) {
    const int index = from->layer;
    const Layer& layer = layers[index];
    std::ranges::transform(layers.links_of(index, state_.charge), state_.cost, link_cost.begin(),
                           std::plus());
    from->sum_along(link_cost, cost);
    from->sum_along(meters.time, time);
    from->sum_along(layers.links_of(index, meters.paid), paid);
    from->sum_along(layers.links_of(index, meters.tolled), tolled);
    from->for_each_pair([&](std::span<const OriginRoutes::Route> routes) {
      const int pair = routes[0].pair;
      const bool elastic = state_.is_elastic(index, pair);
      double least = kInfinity;
      if (!elastic) least = state_.home_cost(index, pair);
      for (const auto& [ignored, step, fingerprint, flow] : routes) {
        if (step == OriginRoutes::kAtHome) continue;
        least = std::min(least, cost[step]);
        result.add(pair, flow / layer.users->pce, time[step], paid[step], tolled[step]);
      }
      const double whole = layers.pce_trips(index, pair) * least;
      const double value = layer.value / layer.users->pce;
      result.cost[pair] += value * whole;
      result.user_cost[pair] += value * (elastic ? state_.user_cost(index, pair, least) : whole);
    });
  }
  return result;
}

}  // namespace tollsweep
