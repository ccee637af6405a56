#include "tollsweep/equilibrium/route_work.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/base/random.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

constexpr int kTrialTravellers = 64;
constexpr double kTrialError = 0.8;  // The most, as a share of a link's time.

// A pair's work is the cube of its routes. Trees take as long as this much for each link.
constexpr double kTreeWorkPerLink = 5000;
constexpr double kQuantilesRouteWork = 50;  // Over all the counts that a result takes.

}  // namespace

double route_work(const Network& network) {
  if (is_large(network)) return kInfinity;
  // Both methods grow in step with the periods.
  if (!network.periods.empty()) return route_work(period_network(network, peak_period(network)));
  const Routing routing(network);
  const std::vector<Origin> origins = origins_of(network);
  std::vector<std::vector<std::uint64_t>> routes(network.pairs.size());  // Their fingerprints.
  const Graph graph(network, routing);
  ShortestPathTree tree(graph);
  std::vector<int> edges;
  Random random(0);
  for (int traveller = 0; traveller < kTrialTravellers; ++traveller) {
    Vector time = free_flow_times(network);
    for (double& each : time) each *= 1 + kTrialError * (2 * random.uniform() - 1);
    const Vector cost = routing.edge_times(time);
    for (const auto [node, begin, end] : origins) {
      tree.grow(routing.start[node], cost);
      for (int pair = begin; pair < end; ++pair) {
        edges.clear();
        tree.append_route(routing.end[network.pairs[pair].destination], edges);
        std::uint64_t print = 0;
        for (const int edge : edges) print += arc_tag(routing.link[edge]);
        if (std::ranges::count(routes[pair], print) == 0) routes[pair].push_back(print);
      }
    }
  }

  // Only the hardest class counts, so that dividing the trips changes nothing.
  Vector work(network.classes.size());
  for (int pair = 0; pair < size_of(routes); ++pair) {
    const int users = network.pairs[pair].user_class;
    work[users] += std::pow(size_of(routes[pair]), 3) *
                   (network.classes[users].value_of_time.varies() ? kQuantilesRouteWork : 1);
  }
  return std::ranges::max(work) / (kTreeWorkPerLink * network.link_count());
}

}  // namespace tollsweep
