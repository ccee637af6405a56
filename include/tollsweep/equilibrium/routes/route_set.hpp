// The routes of every OD pair. A no-travel option is a route of one arc.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "tollsweep/base/threads.hpp"
#include "tollsweep/network/routing.hpp"

namespace tollsweep {

using Route = std::vector<int>;  // Arcs, in travel order.

// The routes of one origin are kept as a tree of shared beginnings. On a city network that tree has
// a few steps per route, so sums along all routes cost far less than the routes' total length.
class RouteSet {
 public:
  // Gives the routes of an origin's pairs, in the order of the pairs. Repeats are dropped.
  using Source = std::function<std::vector<std::vector<Route>>(const Origin&)>;

  RouteSet(const Network& network, const Source& source);

  int route_count() const { return size_of(last_step_); }
  int first_route(int pair) const { return first_route_[pair]; }
  int route_count(int pair) const { return first_route_[pair + 1] - first_route_[pair]; }
  std::vector<Route> routes(int pair) const;

  // The low halves of the fingerprints of a pair's routes.
  std::span<const std::uint32_t> fingerprints(int pair) const {
    return std::span(fingerprint_).subspan(first_route(pair), route_count(pair));
  }

  // route_value[r] = the sum of arc_value along route r.
  void sum_along_routes(const Vector& arc_value, Vector& route_value) const;

  // arc_value[a] = the sum of route_value over the routes that use arc a. Keeps arc_value's size.
  void sum_onto_arcs(const Vector& route_value, Vector& arc_value) const;

 private:
  struct Step {
    int previous;  // Counted from the tree's root, which is step 0.
    int arc;
  };

  struct Tree {
    std::vector<Step> steps;
    int begin_route;
    int end_route;
  };

  void add_origin(const std::vector<std::vector<Route>>& pairs);
  // Of `trees_`, each with about this many steps.
  Parts parts_of(std::size_t steps) const;

  std::vector<Tree> trees_;
  std::vector<int> tree_of_pair_;
  std::vector<int> first_route_ = {0};
  std::vector<int> last_step_;
  std::vector<std::uint32_t> fingerprint_;
  int most_steps_ = 0;
  std::size_t step_count_ = 0;
};

// All simple routes and no-travel options, or nothing where some pair has more than `most_routes`.
// A route may come to a node again only to get round a turn rule. The routing has no trip rule.
std::optional<RouteSet> enumerate_routes(const Network& network, const Routing& routing,
                                         int most_routes);

// The same routes with each pair's cheapest first.
RouteSet cheapest_first(const Network& network, const RouteSet& routes, const Vector& route_cost);

}  // namespace tollsweep
