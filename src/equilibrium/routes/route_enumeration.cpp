// Depth-first enumeration of simple routes.
#include "tollsweep/equilibrium/routes/route_set.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {
namespace {

// Dead ends can take exponential time without yielding a route, so the search itself is bounded.
constexpr int kMostStepsPerOrigin = 200'000;

// Fills the routes of the origin's pairs. Returns false where they are too many.
bool enumerate_from(const Network& network, const Graph& graph, const Origin& origin,
                    int most_routes, std::vector<std::vector<Route>>& routes) {
  std::vector<int> pair_at(graph.node_count(), -1);
  for (int pair = origin.begin; pair < origin.end; ++pair) {
    pair_at[network.pairs[pair].destination] = pair;
  }
  struct Visit {
    int node;
    int next_edge;
  };
  std::vector<Visit> stack = {{origin.node, graph.first_edge[origin.node]}};
  std::vector<bool> on_route(graph.node_count());
  on_route[origin.node] = true;
  Route route;
  for (int steps = 0; steps < kMostStepsPerOrigin; ++steps) {
    Visit& visit = stack.back();
    if (visit.next_edge == graph.first_edge[visit.node + 1]) {
      on_route[visit.node] = false;
      stack.pop_back();
      if (stack.empty()) return true;
      route.pop_back();
      continue;
    }
    const auto [head, link] = graph.edges[visit.next_edge++];
    if (on_route[head]) continue;
    route.push_back(link);
    if (const int pair = pair_at[head]; pair >= 0) {
      if (size_of(routes[pair]) == most_routes) return false;
      routes[pair].push_back(route);
    }
    on_route[head] = true;
    stack.push_back({head, graph.first_edge[graph.through[head] != 0 ? head : head + 1]});
  }
  return false;
}

}  // namespace

std::optional<RouteSet> enumerate_routes(const Network& network, int most_routes) {
  const Graph graph(network);
  std::vector<std::vector<Route>> routes(network.pairs.size());
  for (const Origin& origin : origins_of(network)) {
    if (!enumerate_from(network, graph, origin, most_routes, routes)) return std::nullopt;
  }
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    if (network.pairs[pair].elastic()) routes[pair].push_back({network.no_travel_arc(pair)});
  }
  return RouteSet(network, [&](const Origin& origin) {
    return std::vector(routes.begin() + origin.begin, routes.begin() + origin.end);
  });
}

}  // namespace tollsweep
