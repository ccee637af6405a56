#include "tollsweep/calibration/movement.hpp"

#include <algorithm>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {

Movement movement_of(const Network& prior, const Adjustment& adjustment) {
  constexpr int kBands = 5;
  const ZoneList zones(prior);
  const std::vector<MovedTrips> by_zone(zones.ids.size());
  Movement moved{{}, 1, std::vector<MovedTrips>(prior.segment_count()), zones.ids, by_zone, by_zone,
                 {}, {}};
  const Vector time = free_flow_trip_times(prior);
  const std::vector<int> order = places_by(time.size(), [&](int pair) { return time[pair]; });
  const double band = total_trips(prior) / kBands;
  MovedTrips spent;
  for (const int index : order) {
    const OdPair& pair = prior.pairs[index];
    const double trips = pair.trips * (adjustment.trips.empty() ? 1 : adjustment.trips[index]);
    if (moved.lengths.empty() || (moved.total.prior >= band * size_of(moved.lengths) &&
                                  time[index] > moved.length_ends.back())) {
      moved.lengths.emplace_back();
      moved.length_ends.emplace_back();
    }
    moved.length_ends.back() = time[index];
    for (MovedTrips* each :
         {&moved.total, &moved.segments[prior.segment_of(pair)],
          &moved.origins[zones.of_node[pair.origin]],
          &moved.destinations[zones.of_node[pair.destination]], &moved.lengths.back()}) {
      each->prior += pair.trips;
      each->trips += trips;
    }
    spent.prior += pair.trips * time[index];
    spent.trips += trips * time[index];
  }
  if (spent.prior > 0) moved.mean_time_over_prior = spent.factor() / moved.total.factor();
  return moved;
}

}  // namespace tollsweep
