// Route sets that follow the congestion and the tolls.
#pragma once

#include <memory>
#include <vector>

#include "tollsweep/equilibrium/routes/route_assignment.hpp"

namespace tollsweep {

struct GeneratedRoutes {
  std::shared_ptr<const RouteSet> routes;
  Vector flow;  // A load near the no-toll equilibrium.
  // The least merit of a route that was worth adding with no toll.
  double least_merit = kInfinity;
};

// Every simple route where no pair has too many. Otherwise gives `perception` a sampler, and
// alternates between sampling routes and solving until the target for the missed share is met.
GeneratedRoutes generate_routes(Perception& perception);

// Adds the routes that come into use under each of the charges, taken in turn.
std::shared_ptr<const RouteSet> extend_routes(const Perception& perception,
                                              const GeneratedRoutes& base,
                                              const std::vector<Vector>& charges);

}  // namespace tollsweep
