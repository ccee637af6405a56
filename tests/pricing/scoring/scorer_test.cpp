#include "tollsweep/pricing/scoring/scorer.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/pricing/scoring/toll_problem.hpp"

namespace tollsweep {
namespace {

// Compares along a random direction over all arcs, no-travel options included.
void expect_exact_gradient(const Network& network, double alpha, Objective objective,
                           ChoiceMethod choice = ChoiceMethod::kMendellElston,
                           double tolerance = 1e-5) {
  ModelOptions options = default_options(network, choice, {});
  options.tolerance = 1e-13;
  TollProblem problem(network, options, objective, alpha);
  Scorer scorer = problem.scorer({});
  Random random(5);
  const double scale = LinksInPlay(network).time_scale;
  Vector toll(scorer.arc_count());
  Vector direction(toll.size());
  for (double& value : toll) value = scale * (0.1 + random.uniform());
  for (double& value : direction) value = scale * (random.uniform() - 0.3);
  const auto value_at = [&](double step) {
    Vector moved = toll;
    for (int arc = 0; arc < size_of(toll); ++arc) moved[arc] += step * direction[arc];
    return scorer.score(moved).objective;
  };
  const double expected = (value_at(1e-5) - value_at(-1e-5)) / 2e-5;
  EXPECT_NEAR(dot(scorer.score(toll).gradient, direction), expected, tolerance * std::abs(expected))
      << "alpha " << alpha << ", mu " << objective.mu << ", welfare " << objective.welfare;
}

const Objective kObjectives[] = {{false, 0}, {false, 0.3}, {false, 0.5}, {false, 1}, {true}};

TEST(Scorer, GradientMatchesCentralDifferencesOnTheChaptersNetwork) {
  for (const Objective objective : kObjectives) {
    for (const double alpha : {0.0, 0.01, 0.3, 3.0}) {
      expect_exact_gradient(chapter_network(), alpha, objective);
    }
    expect_exact_gradient(chapter_network(), 1, objective, ChoiceMethod::kClark);
    expect_exact_gradient(chapter_network(), 1, objective, ChoiceMethod::kGhk,
                          objective.welfare ? 2e-3 : 1e-5);
  }
}

TEST(Scorer, MatrixFreeGradientMatchesCentralDifferences) {
  Network network = grid_network(10, 8, 2);
  ASSERT_GT(network.link_count(), 300);
  network.pairs[3].no_travel_cost = 60;
  for (const Objective objective : kObjectives) {
    for (const double alpha : {0.0, 0.05}) expect_exact_gradient(network, alpha, objective);
  }
}

TEST(Scorer, GradientCoversRoutesWithNoVarianceBetweenThem) {
  const Network network = network_of({linear_link(0, 1, 3, 1), linear_link(1, 2, 0, 4),
                                      linear_link(1, 2, 0, 3), linear_link(0, 2, 8, 1)},
                                     {{0, 2, 9}});
  for (const Objective objective : kObjectives) expect_exact_gradient(network, 0.1, objective);
}

// With linear times at alpha 0, the objective is a parabola in the tolls.
TEST(Scorer, TheSecondOrderForetellsAMovedTollWhereTimesAreLinear) {
  const Network network = network_of({linear_link(0, 1, 3, 1), linear_link(1, 2, 1, 4),
                                      linear_link(1, 2, 2, 3), linear_link(0, 2, 8, 2)},
                                     {{0, 2, 20}});
  const Vector from = {2, 0, 0, 0};
  const Vector to = {0, 5, 0, 3};
  for (const Objective objective : kObjectives) {
    TollProblem problem(network, {}, objective, 0);
    Scorer scorer = problem.scorer({});
    const Score other = scorer.score(to);
    const Score own = scorer.score(from);
    const Shift shift = scorer.shift_to(to);
    for (int link = 0; link < network.link_count(); ++link)
      EXPECT_NEAR(own.load[link] + shift.load[link], other.load[link], 1e-5);
    const double first_order = dot(own.gradient, to) - dot(own.gradient, from);
    EXPECT_NEAR(first_order + scorer.second_order(own, shift), other.objective - own.objective,
                1e-4);
  }
}

TEST(Scorer, FixedCostsAndNoTravelTollsEarnNothingAndTakeNoTime) {
  Network network = network_of({linear_link(0, 1, 1, 1)}, {{0, 1, 10, 6}});
  network.links[0].fixed_cost = 2;
  TollProblem problem(network, {}, {false, 0.25}, 0);
  const Score score = problem.scorer({}).score({1, 3});  // 1 + x + 2 + 1 = 6 + 3
  EXPECT_NEAR(score.trips, 5, 1e-6);
  EXPECT_NEAR(score.revenue, 5, 1e-6);
  EXPECT_NEAR(score.travel_time, 30, 1e-5);
  EXPECT_NEAR(score.objective, 0.25 * 5 - 0.75 * 30, 1e-5);
}

}  // namespace
}  // namespace tollsweep
