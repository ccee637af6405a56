// The routes of a set as *paths*: the edges that they take in a routing.
//
// A route has one path, and under a cap a second one that pays it. Its travellers take the cheaper.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/routes/route_set.hpp"

namespace tollsweep {

// Values on arcs are here per edge, followed by those of the no-travel options.
class Paths {
 public:
  using Taken = std::vector<int>;  // Per route, its path; or empty where each has one.

  Paths(const Network& network, const Routing& routing, std::shared_ptr<const RouteSet> routes);

  void take_cheapest(const Vector& arc_cost, Taken& taken, Vector& route_cost) const;
  // See RouteSet.
  void sum_along_routes(const Taken& taken, const Vector& arc_value, Vector& route_value) const;
  void sum_onto_arcs(const Taken& taken, const Vector& route_value, Vector& arc_value) const;

 private:
  std::shared_ptr<const RouteSet> paths_;
  std::vector<int> first_path_;  // Per route and one past the last, or empty where each has one.
};

}  // namespace tollsweep
