#include "tollsweep/equilibrium/routes/route_set.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/normal.hpp"
#include "tollsweep/equilibrium/routes/route_sampler.hpp"

namespace tollsweep {
namespace {

std::optional<RouteSet> all_routes(const Network& network, int most) {
  return enumerate_routes(network, Routing(network), most);
}

TEST(RouteSet, TheChaptersNetworkHas34RoutesAnd6NoTravelOptions) {
  EXPECT_EQ(all_routes(chapter_network(), 32).value().route_count(), 40);
}

TEST(RouteSet, EnumerationGivesUpPastItsLimit) {
  // A 3 by 3 grid has 12 simple routes between opposite corners.
  const Network network = grid_network(3, 2, 1);
  EXPECT_EQ(all_routes(network, 12).value().route_count(0), 12);
  EXPECT_FALSE(all_routes(network, 11));
}

TEST(RouteSet, NoRoutePassesThroughAnEndNode) {
  Network network = network_of({linear_link(0, 1, 1), linear_link(1, 2, 1), linear_link(0, 2, 9)},
                               {{0, 1, 1}, {0, 2, 1}});
  network.through[1] = 0;
  EXPECT_EQ(all_routes(network, 9).value().routes(1), std::vector<Route>{{2}});
  EXPECT_EQ(free_flow_trip_times(network), (Vector{1, 9}));
  const Routing routing(network);
  const PerceptionErrors errors(network, routing, Vector(3, 0.1), 1);
  SampledTrees trees(errors, {1, 1, 9});
  trees.set_origin(0);
  trees.grow(0);
  EXPECT_EQ(trees.route(1, 5), Route{2});
}

TEST(RouteSet, SumsOntoArcsAreTheTransposeOfSumsAlongRoutes) {
  const Network network = grid_network(3, 4, 1);
  const RouteSet routes = all_routes(network, 32).value();
  Random random(1);
  Vector by_arc(network.link_count());
  Vector by_route(routes.route_count());
  for (double& value : by_arc) value = random.uniform();
  for (double& value : by_route) value = random.uniform();
  Vector along;
  Vector onto(by_arc.size());
  routes.sum_along_routes(by_arc, along);
  routes.sum_onto_arcs(by_route, onto);
  EXPECT_NEAR(dot(along, by_route), dot(onto, by_arc), 1e-10);
  const Route first = routes.routes(0)[0];
  double expected = 0;
  for (const int arc : first) expected += by_arc[arc];
  EXPECT_DOUBLE_EQ(along[0], expected);
}

TEST(RouteSampler, MissedShareIsTheChanceOfTheAbsentRoute) {
  const Network network = network_of({linear_link(0, 1, 10), linear_link(0, 1, 11)}, {{0, 1, 5}});
  const RouteSet routes(network,
                        [](const Origin&) { return std::vector<std::vector<Route>>{{{0}}}; });
  const Routing routing(network);
  RouteSampler sampler(network, routing, {1, 1}, 1);
  EXPECT_NEAR(sampler.missed_share(routes, {10, 11}), normal_below(-1 / std::sqrt(2)), 0.02);
  const RouteSet both = sampler.extend(routes, sampler.survey(routes, {10, 11}, {}, 64, 32), 0);
  EXPECT_EQ(both.routes(0), (std::vector<Route>{{0}, {1}}));
  EXPECT_EQ(sampler.missed_share(both, {10, 11}), 0);
}

}  // namespace
}  // namespace tollsweep
