// How far a fit has moved the trips.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/network/adjustment.hpp"

namespace tollsweep {

struct MovedTrips {
  double factor() const { return trips / prior; }

  double prior = 0;
  double trips = 0;
};

struct Movement {
  MovedTrips total;
  double mean_time_over_prior;  // At the prior's free-flow times.
  std::vector<MovedTrips> segments;
  std::vector<std::string> zones;
  std::vector<MovedTrips> origins;  // Per zone, like the next.
  std::vector<MovedTrips> destinations;
  // In bands of free-flow time that each held about as many trips, and the time at which each ends.
  std::vector<MovedTrips> lengths;
  Vector length_ends;
};

Movement movement_of(const Network& prior, const Adjustment& adjustment);

}  // namespace tollsweep
