// What the travellers of each OD pair do and pay.
#pragma once

#include <algorithm>

#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// Sampled travellers are followed until the results hold for each of these.
enum class Detail { kZones, kPairs };

// What to add up along the routes.
struct Meters {
  // `load` is per link, and `toll` per arc.
  Meters(const Layers& layers, const LinkTimes& times, const Vector& load, const Tariff& tariff,
         const Vector& toll, Detail wanted);

  Vector time;  // This and the next are per link.
  Vector length;
  Vector paid;    // This and the next are per layered arc.
  Vector tolled;  // 1 on a link that the scheme charges, and otherwise 0.
  Detail detail;
};

// The meters' sums along a route, or their means over some trips.
struct Readings {
  double time = 0;
  double distance = 0;
  double paid = 0;
  double tolled = 0;
};

// Sums over each pair of the network. Costs are money where tolls are.
struct Journeys {
  explicit Journeys(int pairs = 0)
      : trips(pairs),
        tolled_trips(pairs),
        paid(pairs),
        time(pairs),
        distance(pairs),
        cost(pairs),
        user_cost(pairs),
        retimed(pairs) {}

  void add(int pair, double count, const Readings& each) {
    trips[pair] += count;
    time[pair] += count * each.time;
    distance[pair] += count * each.distance;
    paid[pair] += count * each.paid;
    tolled_trips[pair] += count * std::min(each.tolled, 1.0);
  }

  Vector trips;  // Those that are made.
  Vector tolled_trips;
  Vector paid;
  Vector time;
  Vector distance;
  Vector cost;       // The table's trips times the expected least perceived cost.
  Vector user_cost;  // See UserCost. It differs from `cost` where demand responds.
  Vector retimed;    // The table's trips that leave for other periods, less any that come.
  // Where travellers are sampled, for each daily origin: independent parts of the error of its user
  // cost. Those of two solutions share their samples, and so may be subtracted.
  std::vector<Vector> origin_noise;
};

}  // namespace tollsweep
