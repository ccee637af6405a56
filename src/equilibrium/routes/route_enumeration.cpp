// Depth-first enumeration of simple routes.
#include "tollsweep/equilibrium/routes/route_set.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {
namespace {

// Dead ends can take exponential time without yielding a route, so the search itself is bounded.
constexpr int kMostStepsPerOrigin = 200'000;

struct Visit {
  int state;
  int node;
  int next_exit;
  double waited;  // At turns, so far.
};

// Whether the route could have taken this edge's link when it was here before, and waited no
// longer.
bool ends_useless_loop(const Routing& routing, const Graph& graph, std::span<const Visit> visits,
                       int edge) {
  const Visit& last = visits.back();
  for (const Visit& earlier : visits.first(visits.size() - 1)) {
    if (earlier.node != last.node) continue;
    for (const auto [head, direct] : graph.leaving(earlier.state)) {
      if (routing.link[direct] == routing.link[edge] &&
          earlier.waited + routing.penalty[direct] <= last.waited + routing.penalty[edge])
        return true;
    }
  }
  return false;
}

// Fills the routes of the origin's pairs. Returns false where they are too many.
bool enumerate_from(const Network& network, const Routing& routing, const Graph& graph,
                    const Origin& origin, int most_routes,
                    std::vector<std::vector<Route>>& routes) {
  std::vector<int> pair_at(network.node_count(), -1);
  for (int pair = origin.begin; pair < origin.end; ++pair) {
    pair_at[network.pairs[pair].destination] = pair;
  }
  const int start = routing.start[origin.node];
  std::vector<Visit> stack = {{start, origin.node, graph.first_exit[start], 0}};
  std::vector<bool> on_route(graph.node_count());
  std::vector<int> visits_to(network.node_count());
  on_route[start] = true;
  visits_to[origin.node] = 1;
  Route route;
  for (int steps = 0; steps < kMostStepsPerOrigin; ++steps) {
    Visit& visit = stack.back();
    if (visit.next_exit == graph.first_exit[visit.state + 1]) {
      on_route[visit.state] = false;
      --visits_to[visit.node];
      stack.pop_back();
      if (stack.empty()) return true;
      route.pop_back();
      continue;
    }
    const auto [head, edge] = graph.exits[visit.next_exit++];
    const int link = routing.link[edge];
    if (on_route[head] || link == Routing::kNone) continue;
    if (visits_to[visit.node] > 1 && ends_useless_loop(routing, graph, stack, edge)) continue;
    route.push_back(link);
    const int node = network.links[link].to;
    if (const int pair = pair_at[node]; visits_to[node]++ == 0 && pair >= 0) {
      if (size_of(routes[pair]) == most_routes) return false;
      routes[pair].push_back(route);
    }
    on_route[head] = true;
    stack.push_back({head, node, graph.first_exit[graph.through[head] != 0 ? head : head + 1],
                     visit.waited + routing.penalty[edge]});
  }
  return false;
}

}  // namespace

std::optional<RouteSet> enumerate_routes(const Network& network, const Routing& routing,
                                         int most_routes) {
  const Graph graph(network, routing);
  std::vector<std::vector<Route>> routes(network.pairs.size());
  for (const Origin& origin : origins_of(network)) {
    if (!enumerate_from(network, routing, graph, origin, most_routes, routes)) return std::nullopt;
  }
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    if (network.pairs[pair].elastic()) routes[pair].push_back({network.no_travel_arc(pair)});
  }
  return RouteSet(network, [&](const Origin& origin) {
    return std::vector(routes.begin() + origin.begin, routes.begin() + origin.end);
  });
}

}  // namespace tollsweep
