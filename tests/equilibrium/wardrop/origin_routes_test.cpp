#include "tollsweep/equilibrium/wardrop/origin_routes.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

// The costs have zeros, and span more than the queue's buckets do.
TEST(RouteFinder, MatchesDijkstraAsCostsChange) {
  const Network network = grid_network(9, 4, 1);
  const Graph graph(network);
  ShortestPathTree tree(graph);
  RouteFinder finder(network, graph);
  OriginRoutes from{0, origins_of(network).front()};
  Random random(5);
  for (int round = 0; round < 60; ++round) {
    Vector cost(network.link_count());
    for (double& value : cost) {
      value = random.uniform() < 0.1 ? 0 : std::pow(10.0, round % 6 * 3 * (random.uniform() - 0.3));
    }
    tree.grow(from.origin.node, cost);
    finder.set_costs(cost);
    finder.find(from);
    Vector along;
    from.sum_along(cost, along);
    for (int node = 0; node < network.node_count(); ++node) {
      ASSERT_DOUBLE_EQ(finder.distance(node), tree.distance(node)) << "round " << round;
      ASSERT_DOUBLE_EQ(along[finder.best_step(node)], tree.distance(node)) << "round " << round;
    }
    finder.tidy(from);
  }
}

}  // namespace
}  // namespace tollsweep
