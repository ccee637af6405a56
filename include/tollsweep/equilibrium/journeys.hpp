// What the travellers of each OD pair do and pay.
#pragma once

#include "tollsweep/base/vector.hpp"

#include <algorithm>

namespace tollsweep {

// What to add up along the routes.
struct Meters {
  Vector time;    // Per link.
  Vector paid;    // This and the next are per layered arc.
  Vector tolled;  // 1 on a link that the scheme charges, and otherwise 0.
};

// Sums over each pair of the network. Costs are money where tolls are.
struct Journeys {
  explicit Journeys(int pairs = 0)
      : trips(pairs),
        tolled_trips(pairs),
        paid(pairs),
        time(pairs),
        cost(pairs),
        user_cost(pairs) {}

  // Adds trips that share a route, given its meters' readings, or that have these means.
  void add(int pair, double count, double route_time, double route_paid, double route_tolled) {
    trips[pair] += count;
    time[pair] += count * route_time;
    paid[pair] += count * route_paid;
    tolled_trips[pair] += count * std::min(route_tolled, 1.0);
  }

  Vector trips;  // Those that are made.
  Vector tolled_trips;
  Vector paid;
  Vector time;
  Vector cost;       // The table's trips times the expected least perceived cost.
  Vector user_cost;  // See UserCost. It differs from `cost` where demand is elastic.
  // Where travellers are sampled, for each origin of each class: independent parts of the error of
  // its user cost. Those of two solutions share their samples, and so may be subtracted.
  std::vector<Vector> origin_noise;
};

}  // namespace tollsweep
