// Finds, by sampling perceived costs, the routes that a route set lacks.
#pragma once

#include <cstdint>
#include <vector>

#include "tollsweep/network/sampled_trees.hpp"

namespace tollsweep {

// A route outside the set that was the best in some samples.
struct Candidate {
  int pair;
  int sample;  // The first one in which it won.
  // The share of all trips that it would carry, per unit of the work that it adds to a loading.
  double merit;
  double trip_share;
};

struct Survey {
  std::vector<Candidate> candidates;  // Highest merit first.
  double missed_share = 0;

  // The merit down to which candidates must be taken to leave at most `share` of the trips missed.
  double merit_for(double share) const;
};

class RouteSampler {
 public:
  RouteSampler(const Network& network, const Vector& deviation, std::uint64_t seed);

  // The share of trips whose perceived best route at these costs is not in `routes`. It uses other
  // samples than `survey`, so it is not flattered by the choice of routes.
  double missed_share(const RouteSet& routes, const Vector& arc_cost);

  // Offers no more candidates than would bring a pair to `most_routes`. A pair's most frequent
  // route has infinite merit, so that even the smallest pair can avoid a high toll.
  Survey survey(const RouteSet& routes, const Vector& arc_cost, int samples, int most_routes);

  // `routes`, each pair's in their order, followed by the last survey's candidates of at least
  // `least_merit`.
  RouteSet extend(const RouteSet& routes, const Survey& survey, double least_merit);

 private:
  const Network* network_;
  std::vector<Origin> origins_;
  double trips_;
  SampledTrees search_trees_;
  SampledTrees check_trees_;
};

}  // namespace tollsweep
