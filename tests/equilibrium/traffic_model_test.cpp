#include "tollsweep/equilibrium/traffic_model.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/normal.hpp"
#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

Equilibrium solve(const Network& network, double alpha, const ModelOptions& options = {},
                  Vector toll = {}) {
  const LinkTimes times(network);
  toll.resize(times.arc_count());
  return make_traffic_model(network, times, options, alpha)->assignment({toll})->solve(toll, {});
}

TEST(TrafficModel, EveryMethodSolvesTwoParallelLinks) {
  const Network network =
      network_of({linear_link(0, 1, 2, 1), linear_link(0, 1, 1.5, 2)}, {{0, 1, 4}});
  struct Case {
    ChoiceMethod choice;
    SolverMethod solver;
    double error;
  };
  for (const auto& [choice, solver, error] :
       {Case{ChoiceMethod::kMendellElston, SolverMethod::kNewton, 1e-9},
        Case{ChoiceMethod::kGhk, SolverMethod::kNewton, 1e-9},
        Case{ChoiceMethod::kClark, SolverMethod::kNewton, 1e-9},
        Case{ChoiceMethod::kClark, SolverMethod::kOptimalStep, 1e-7},
        Case{ChoiceMethod::kClark, SolverMethod::kMsa, 1e-3},
        Case{ChoiceMethod::kMonteCarlo, SolverMethod::kMsa, 1e-2}}) {
    ModelOptions options = default_options(network, choice, solver);
    options.variance = VarianceForm::kLinear;
    const Equilibrium result = solve(network, 0.1, options);
    EXPECT_TRUE(result.convergence.converged);
    EXPECT_NEAR(result.flow[0], 2.4443574168, error);
  }
}

TEST(TrafficModel, RoutesThatDifferOnlyByZeroTimeLinksActAsOne) {
  const Network network = network_of(
      {linear_link(0, 1, 3), linear_link(1, 2, 0), linear_link(1, 2, 0), linear_link(0, 2, 4)},
      {{0, 2, 1}});
  const double share = normal_below(1 / std::sqrt(0.1 * 25));
  const Vector tied = solve(network, 0.1).flow;
  EXPECT_NEAR(tied[0], share, 2e-4);
  EXPECT_NEAR(tied[1], tied[2], 1e-12);
  EXPECT_NEAR(solve(network, 0.1, {}, {0, 0.1}).flow[2], share, 1e-9);
}

TEST(TrafficModel, CongestedLinksWithNoVarianceShareFlowAsInWardrop) {
  const Network network = network_of(
      {linear_link(0, 1, 3), linear_link(1, 2, 0, 1), linear_link(1, 2, 0, 3)}, {{0, 2, 4}});
  const Equilibrium result = solve(network, 0.1);
  EXPECT_TRUE(result.convergence.converged);
  EXPECT_NEAR(result.flow[1], 3, 1e-3);
}

TEST(TrafficModel, NoTravelVarianceIsTheMeanOfTheLinks) {
  const Network network = network_of({linear_link(0, 1, 3), linear_link(1, 2, 4)}, {{0, 2, 10, 8}});
  EXPECT_NEAR(solve(network, 0.2).flow[0], 10 * normal_below(1 / std::sqrt(0.2 * (25 + 12.5))),
              1e-10);
}

TEST(TrafficModel, WardropSolvesBraessAndStaysHomeAtTheNoTravelCost) {
  const Network braess =
      network_of({linear_link(0, 2, 0, 10), linear_link(0, 3, 50, 1), linear_link(2, 1, 50, 1),
                  linear_link(2, 3, 10, 1), linear_link(3, 1, 0, 10)},
                 {{0, 1, 6}});
  const Vector expected = {4, 2, 2, 2, 4};
  const Vector flow = solve(braess, 0).flow;
  for (int link = 0; link < 5; ++link) EXPECT_NEAR(flow[link], expected[link], 1e-6);
  EXPECT_NEAR(solve(network_of({linear_link(0, 1, 1, 2)}, {{0, 1, 10, 8}}), 0).flow[0], 3.5, 1e-7);
}

TEST(TrafficModel, AHighTollMovesTripsToADetourThatWasNeverUsed) {
  Network network = grid_network(11, 6, 3);
  const int island = network.node_count();
  network.node_ids.emplace_back("island");
  network.through.push_back(1);
  network.links.push_back({"bridge", 0, island, 1});
  network.links.push_back({"ferry", 1, island, 500});
  network.pairs.insert(network.pairs.begin(), {0, island, 0.01});
  Vector toll(network.link_count());
  EXPECT_EQ(solve(network, 0.01).flow.back(), 0);
  toll[network.link_count() - 2] = 2000;
  EXPECT_NEAR(solve(network, 0.01, {}, toll).flow.back(), 0.01, 1e-9);
}

// Both the dense and the matrix-free solver are met.
TEST(TrafficModel, AwkwardNetworksConvergeAndConserveFlow) {
  for (int seed = 0; seed < 40; ++seed) {
    const auto [network, toll] = awkward_case(seed);
    for (const double alpha : {0.0, 1e-4, 0.05, 10.0}) {
      SCOPED_TRACE(testing::Message() << "seed " << seed << ", alpha " << alpha);
      const Equilibrium result =
          solve(network, alpha, default_options(network, ChoiceMethod::kMendellElston, {}), toll);
      EXPECT_TRUE(result.convergence.converged) << result.convergence.residual;
      EXPECT_LT(conservation_error(network, result.flow), 1e-8);
    }
  }
}

TEST(TrafficModel, OtherQuantilesGiveTheVeryModelThatIsMadeFromNothing) {
  Network network = grid_network(5, 6, 1);
  network.units_per_hour = 60;
  network.classes = {{"cars", {ValueOfTime::Shape::kLognormal, 20, 0.6}}};
  network.links[3].toll = 0.5;
  const LinkTimes times(network);
  const auto model_with = [&](int count) {
    return make_traffic_model(network, times, {.quantiles = count, .refines_quantiles = true}, 0);
  };
  const auto flow_of = [](const std::unique_ptr<TrafficModel>& model) {
    return model->assignment({})->solve(model->layers().own_charge(), {}).flow;
  };
  EXPECT_EQ(flow_of(model_with(8)->with_quantiles(2)->with_quantiles(4)), flow_of(model_with(4)));
}

TEST(TrafficModel, AnUnreachableToleranceIsReportedAsSuch) {
  ModelOptions options;
  options.tolerance = 1e-30;
  options.iterations = 20;
  EXPECT_FALSE(solve(grid_network(5, 6, 1), 0.05, options).convergence.converged);
}

}  // namespace
}  // namespace tollsweep
