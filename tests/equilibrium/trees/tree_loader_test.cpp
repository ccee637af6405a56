#include "tollsweep/equilibrium/trees/tree_loader.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include "equilibrium/trees/plain_loading.hpp"
#include "support/fixtures.hpp"
#include "tollsweep/base/normal.hpp"
#include "tollsweep/equilibrium/model_options.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {
namespace {

// A grid with a dead end, a zone that no route may cross, no-travel options, and two classes.
Network awkward_network() {
  Network network = grid_network(7, 5, 3);
  network.through[network.pairs[0].destination] = 0;
  const int dead_end = network.node_count();
  network.node_ids.emplace_back("dead end");
  network.through.push_back(1);
  network.links.push_back({"in", 5, dead_end, 1});
  network.links.push_back({"out", dead_end, 5, 1});
  network.pairs.insert(network.pairs.begin(), {0, dead_end, 7});
  network.pairs.push_back({dead_end, 40, 9});
  network.pairs[2].no_travel_cost = 14;
  for (int pair = 0, count = size_of(network.pairs); pair < count; ++pair) {
    network.pairs.push_back(network.pairs[pair]);
    network.pairs.back().user_class = 1;
  }
  network.units_per_hour = 60;
  network.classes = {{"cars", {ValueOfTime::Shape::kLognormal, 20, 0.6}},
                     {"lorries", {ValueOfTime::Shape::kFixed, 50}, 2, 1, 0, {8, 30}}};
  return network;
}

Vector deviations(const Network& network, double alpha) {
  Vector deviation = perception_variance(Layers(network, 1), VarianceForm::kSquared, alpha);
  for (double& value : deviation) value = std::sqrt(value);
  return deviation;
}

void expect_the_plain_loading(const Layers& layers) {
  const Network& network = layers.network();
  const auto samples = std::make_shared<TreeSamples>(layers, deviations(network, 0.15), 5, 2000);
  Vector cost;
  Vector slope;
  LinkTimes(network).costs(Vector(network.link_count(), 30), cost, slope);
  for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    TreeLoader loader(samples);
    Random random(1);
    // Later rounds meet the order of the nodes that other tolls left.
    for (const double height : {0.0, 2.0, 50.0}) {
      Vector charge(layers.arc_count());
      layers.for_each_arc([&](int, int arc, int) {
        charge[arc] = random.uniform() < 0.2 ? height * random.uniform() : 0;
      });
      const TreeLoading fast = loader.load({cost, charge}, ResponseOptions{0, true, 1, 30});
      const PlainLoading plain = load_plainly(*samples, {cost, charge});
      EXPECT_LT(flow_error(fast.flow, plain.flow), 1e-4);
      EXPECT_LT(flow_error(fast.valued_flow, plain.valued_flow), 1e-4);
      EXPECT_LT(flow_error(fast.felt_flow, plain.felt_flow), 1e-4);
      EXPECT_GT(flow_error(plain.felt_flow, plain.valued_flow), 1e-3);
      EXPECT_LT(flow_error(fast.user_cost, plain.user_cost), 1e-6);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST(TreeLoader, EveryInstructionSetMatchesThePlainLoading) {
  const Network network = awkward_network();
  expect_the_plain_loading(Layers(network, 1));
}

TEST(TreeLoader, PenaltiesAreAddedAfterTimesAreCutOff) {
  Network network = awkward_network();
  Random random(2);
  for (int from = 0; from < network.link_count(); from += 2) {
    for (int to = 0; to < network.link_count(); ++to) {
      if (network.links[from].to == network.links[to].from)
        network.turns.push_back({from, to, random.uniform()});
    }
  }
  expect_the_plain_loading(Layers(network, 1));
}

TEST(TreeLoader, TwoRoadsGiveTheProbitShareAndItsSlope) {
  const Network network = network_of({linear_link(0, 1, 10), linear_link(0, 1, 11)}, {{0, 1, 100}});
  const Layers layers(network, 1);
  TreeLoader loader(std::make_shared<TreeSamples>(layers, Vector{1, 2}, 1, 1e6));
  const TreeLoading loading = loader.load({{10, 11}, {0, 0}}, ResponseOptions{0, true, 1.5, 50});
  const double spread = std::sqrt(5.0);
  EXPECT_NEAR(loading.flow[0], 100 * normal_below(1 / spread), 0.1);
  EXPECT_NEAR(loading.response.diagonal[0], 100 * normal_density(1 / spread) / spread, 0.6);
}

TEST(TreeLoader, DemandAtItsMostGrowthDoesNotOverflowAFlow) {
  Network network = network_of({linear_link(0, 1, 10)}, {{0, 1, 100}});
  network.classes[0].elasticity = -1;
  const Layers layers(network, 1);
  TreeLoader loader(std::make_shared<TreeSamples>(layers, Vector{0}, 1, 1e5));
  loader.anchor_demand({{10}, {0}});
  EXPECT_NEAR(loader.load({{0.01}, {0}}, std::nullopt).flow[0], 100 * kMostDemandGrowth, 0.01);
}

TEST(NoisePool, EveryLaneIsStandardAndEveryHalfSumsToZero) {
  const NoisePool pool(7);
  constexpr int kEntries = 1024;
  Vector squares(kBatchLanes);
  for (const Floats& entry : std::span(pool.view().entries, kEntries)) {
    EXPECT_NEAR(std::accumulate(entry.lane, entry.lane + kHalfLanes, 0.0), 0, 1e-12);
    EXPECT_LT(std::ranges::max(entry.lane), NoisePool::kBeyondAny);
    for (int lane = 0; lane < kBatchLanes; ++lane)
      squares[lane] += std::pow(entry.lane[lane], 2) / kEntries;
  }
  for (const double variance : squares) EXPECT_NEAR(variance, 1, 1e-6);
}

}  // namespace
}  // namespace tollsweep
