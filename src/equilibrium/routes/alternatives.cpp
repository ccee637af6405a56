#include "tollsweep/equilibrium/routes/alternatives.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// Drops from each route the arcs that all of them use. `uses` is zero before and after.
void drop_common_arcs(std::vector<Route>& routes, std::vector<int>& uses) {
  for (const Route& route : routes) {
    for (const int arc : route) ++uses[arc];
  }
  const Route first = routes.front();
  for (Route& route : routes) {
    std::erase_if(route, [&](int arc) { return uses[arc] == size_of(routes); });
  }
  for (const int arc : first) uses[arc] = 0;
  for (const Route& route : routes) {
    for (const int arc : route) uses[arc] = 0;
  }
}

// Fills the square block `spread`. `marked` is zero before and after.
void measure_spreads(const std::vector<Route>& routes, const Vector& variance, Vector& marked,
                     double* spread) {
  const std::size_t size = routes.size();
  Vector own(size);
  for (std::size_t i = 0; i < size; ++i) {
    for (const int arc : routes[i]) own[i] += marked[arc] = variance[arc];
    for (std::size_t j = 0; j < i; ++j) {
      double shared = 0;
      for (const int arc : routes[j]) shared += marked[arc];
      // The floor only keeps rounding from making a tiny spread negative.
      spread[i * size + j] = std::max(own[i] + own[j] - 2 * shared, 1e-14 * (own[i] + own[j]));
      spread[j * size + i] = spread[i * size + j];
    }
    for (const int arc : routes[i]) marked[arc] = 0;
  }
}

Alternatives::Fork fork_of(const std::vector<Route>& routes, int link_count) {
  Alternatives::Fork fork;
  const auto add = [&](int alternative, const Route& own, const Route& other, double sign) {
    for (const int arc : own) {
      if (arc >= link_count || std::ranges::count(other, arc) > 0) continue;
      const auto position =
          static_cast<int>(std::ranges::find(fork.links, arc) - fork.links.begin());
      if (position == size_of(fork.links)) fork.links.push_back(arc);
      fork.differences.push_back({alternative, position, sign});
    }
  };
  for (int k = 1; k < size_of(routes); ++k) {
    add(k, routes[k], routes[0], 1);
    add(k, routes[0], routes[k], -1);
  }
  return fork;
}

// Fills in the alternatives and twins, and returns each pair's number of alternatives.
std::vector<int> group_twins(const Network& network, const Vector& variance, Alternatives& result) {
  // Twins use the same arcs with variance, so sums of small whole tags, which are exact, match.
  Vector tag(variance.size());
  for (int arc = 0; arc < size_of(variance); ++arc) {
    if (variance[arc] > 0) tag[arc] = static_cast<double>(1 + (arc_tag(arc) >> 22));
  }
  Vector signature;
  result.routes->sum_along_routes(tag, signature);
  std::vector<int> sizes;
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    const int first = result.routes->first_route(pair);
    const int end = first + result.routes->route_count(pair);
    sizes.push_back(0);
    result.first_of.push_back(size_of(result.route_of));
    for (int route = first; route < end; ++route) {
      if (signature[route] < 0) continue;
      std::vector<int> same;
      for (int other = route + 1; other < end; ++other) {
        if (signature[other] != signature[route]) continue;
        same.push_back(other);
        signature[other] = -1;
      }
      if (!same.empty()) {
        same.insert(same.begin(), route);
        result.twins.push_back({size_of(result.route_of), std::move(same)});
      }
      result.route_of.push_back(route);
      result.trips_of.push_back(network.pairs[pair].trips);
      ++sizes.back();
    }
  }
  result.first_of.push_back(size_of(result.route_of));
  return sizes;
}

}  // namespace

Alternatives::Alternatives(const Network& network, const Routing& routing, bool dense,
                           std::shared_ptr<const RouteSet> route_set, const Vector& arc_variance,
                           double link_deviation)
    : routes(std::move(route_set)),
      paths(network, routing, routes),
      typical_deviation(link_deviation),
      twin_scale(1e-3 * link_deviation) {
  Vector variance = arc_variance;
  for (double& value : variance)
    value = value < 1e-12 * link_deviation * link_deviation ? 0 : value;
  choice_sets = ChoiceSets(group_twins(network, variance, *this));
  if (dense) forks.resize(network.pairs.size());

  std::vector<ChoiceSet> by_pair = choice_sets.sets;
  std::ranges::sort(by_pair, {}, &ChoiceSet::index);
  std::vector<int> uses(variance.size());
  Vector marked(variance.size());
  for (const ChoiceSet& set : by_pair) {
    std::vector<Route> all = routes->routes(set.index);
    std::vector<Route> distinct(set.size);
    for (int k = 0; k < set.size; ++k) {
      distinct[k].swap(all[route_of[set.first + k] - routes->first_route(set.index)]);
    }
    drop_common_arcs(distinct, uses);
    measure_spreads(distinct, variance, marked, &choice_sets.spread[set.first_cell]);
    if (!forks.empty()) forks[set.index] = fork_of(distinct, network.link_count());
  }
}

}  // namespace tollsweep
