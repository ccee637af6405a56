// Finds, by sampling perceived costs, the routes that a route set lacks.
#pragma once

#include <cstdint>
#include <vector>

#include "tollsweep/equilibrium/routes/sampled_trees.hpp"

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
  Vector arc_cost;  // At which it was made.

  // The share of trips that the candidates of at least this merit would carry.
  double gain(double least_merit) const;

  // The merit down to which candidates must be taken to leave at most `share` of the trips missed.
  // Where that is out of reach, it stops once the rest would make little difference.
  double merit_for(double share) const;
};

class RouteSampler {
 public:
  // `deviation` is per arc of the network. Costs are per edge, followed by the no-travel options.
  RouteSampler(const Network& network, const Routing& routing, const Vector& deviation,
               std::uint64_t seed);

  // The share of trips whose perceived best route at these costs is not in `routes`. It uses other
  // samples than `survey`, so it is not flattered by the choice of routes.
  double missed_share(const RouteSet& routes, const Vector& arc_cost) const;

  // Later surveys use new samples. Until then, a survey at the same costs finds the same routes.
  void renew_samples() { first_batch_ += 1 << 16; }
  void take_samples_of(const RouteSampler& other) { first_batch_ = other.first_batch_; }

  // Offers no more candidates than would bring a pair to `most_routes`, except for essential ones,
  // whose merit is infinite.
  //
  // With `cost_before`, only travellers whose best route differs between the two costs count. That
  // finds the routes which a toll brings into use, and leaves the pairs that it does not touch as
  // they are. Even the smallest pair gets a detour where many of its travellers need one.
  Survey survey(const RouteSet& routes, const Vector& arc_cost, const Vector& cost_before,
                int samples, int most_routes) const;

  // `routes`, each pair's in their order, followed by the survey's candidates of at least
  // `least_merit`.
  RouteSet extend(const RouteSet& routes, const Survey& survey, double least_merit) const;

 private:
  const Network* network_;
  std::vector<Origin> origins_;
  double trips_;
  int first_batch_ = 0;
  PerceptionErrors search_errors_;
  PerceptionErrors check_errors_;
};

}  // namespace tollsweep
