#include "tollsweep/equilibrium/routes/paths.hpp"

#include <algorithm>
#include <stdexcept>

#include "tollsweep/network/graph.hpp"

namespace tollsweep {
namespace {

// Each path differs from the others in its first edge, and the one that pays a cap comes last.
void append_paths(const Graph& graph, const Routing& routing, int start, const Route& links,
                  std::vector<Route>& paths) {
  for (const auto [first_head, first] : graph.leaving(start)) {
    if (routing.link[first] != links.front()) continue;
    Route& path = paths.emplace_back(Route{first});
    for (const int link : std::span(links).subspan(1)) {
      const auto exits = graph.leaving(routing.ends[path.back()].head);
      const auto next = std::ranges::find_if(
          exits, [&](const Graph::Exit& exit) { return routing.link[exit.edge] == link; });
      if (next == exits.end()) throw std::logic_error("a route takes a banned turn");
      path.push_back(next->edge);
    }
  }
}

}  // namespace

Paths::Paths(const Network& network, const Routing& routing, std::shared_ptr<const RouteSet> routes)
    : paths_(std::move(routes)) {
  if (routing.plain) return;
  const Graph graph(network, routing);
  first_path_ = {0};
  paths_ = std::make_shared<RouteSet>(network, [&](const Origin& origin) {
    std::vector<std::vector<Route>> pairs;
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      std::vector<Route>& paths = pairs.emplace_back();
      for (const Route& route : paths_->routes(pair)) {
        const int before = size_of(paths);
        if (route.front() >= network.link_count()) {
          paths.push_back({routing.edge_count() + pair});
        } else {
          append_paths(graph, routing, routing.start[origin.node], route, paths);
        }
        first_path_.push_back(first_path_.back() + size_of(paths) - before);
      }
    }
    return pairs;
  });
  if (first_path_.back() == size_of(first_path_) - 1) first_path_.clear();
}

// A route whose tolls just reach the cap pays that, and so no more at a higher toll.
void Paths::take_cheapest(const Vector& arc_cost, Taken& taken, Vector& route_cost) const {
  constexpr double kRounding = 1e-13;
  if (first_path_.empty()) return paths_->sum_along_routes(arc_cost, route_cost);
  Vector cost;
  paths_->sum_along_routes(arc_cost, cost);
  taken.resize(first_path_.size() - 1);
  route_cost.resize(taken.size());
  for (int route = 0; route < size_of(taken); ++route) {
    const int tolled = first_path_[route];
    const int capped = first_path_[route + 1] - 1;
    taken[route] = cost[capped] <= (1 + kRounding) * cost[tolled] ? capped : tolled;
    route_cost[route] = cost[taken[route]];
  }
}

void Paths::sum_along_routes(const Taken& taken, const Vector& arc_value,
                             Vector& route_value) const {
  paths_->sum_along_routes(arc_value, route_value);
  if (taken.empty()) return;
  for (int route = 0; route < size_of(taken); ++route)
    route_value[route] = route_value[taken[route]];
  route_value.resize(taken.size());
}

void Paths::sum_onto_arcs(const Taken& taken, const Vector& route_value, Vector& arc_value) const {
  if (taken.empty()) return paths_->sum_onto_arcs(route_value, arc_value);
  Vector path_value(paths_->route_count());
  for (int route = 0; route < size_of(taken); ++route)
    path_value[taken[route]] = route_value[route];
  paths_->sum_onto_arcs(path_value, arc_value);
}

}  // namespace tollsweep
