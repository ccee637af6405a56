#include "tollsweep/choice/chooser.hpp"

#include <gtest/gtest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <utility>

#include "tollsweep/base/normal.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/choice/expected_cost.hpp"
#include "tollsweep/choice/mendell_elston.hpp"

namespace tollsweep {
namespace {

constexpr ChoiceMethod kMethods[] = {ChoiceMethod::kMendellElston, ChoiceMethod::kClark,
                                     ChoiceMethod::kGhk};

// Each route is the bit mask of its links, and every link has variance one.
void set_routes(ChoiceSets& sets, const ChoiceSet& set, const std::vector<unsigned>& routes) {
  double* cell = &sets.spread[set.first_cell];
  for (const unsigned a : routes) {
    for (const unsigned b : routes) *cell++ = std::popcount(a ^ b);
  }
}

ChoiceSets one_set(const std::vector<unsigned>& routes) {
  ChoiceSets sets({size_of(routes)});
  set_routes(sets, sets.sets[0], routes);
  return sets;
}

// Distinct routes over seven links, so the larger sets are singular.
ChoiceSets random_sets(const std::vector<int>& sizes, double cost_range, Vector& cost) {
  Random random(7);
  ChoiceSets sets(sizes);
  for (const ChoiceSet& set : sets.sets) {
    std::vector<unsigned> routes(127);
    std::iota(routes.begin(), routes.end(), 1);
    std::shuffle(routes.begin(), routes.end(), random);
    routes.resize(set.size);
    set_routes(sets, set, routes);
  }
  cost.resize(sets.alternative_count);
  for (double& value : cost) value = cost_range * random.uniform();
  return sets;
}

Choices solve(const ChoiceSets& sets, ChoiceMethod method, const Vector& cost) {
  Choices choices(sets);
  Chooser(method, 2048, sets.largest_size()).choose(sets, cost, true, choices);
  return choices;
}

TEST(Chooser, TwoAlternativesFollowTheNormalCurve) {
  const ChoiceSets sets = one_set({1, 2});
  for (const ChoiceMethod method : kMethods) {
    for (double gap = -13; gap < 13; gap += 0.37) {
      const double expected = normal_below(gap / std::sqrt(2));
      EXPECT_NEAR(solve(sets, method, {0, gap}).probability[0], expected, 1e-12 * expected);
    }
  }
}

TEST(Chooser, TwoChoicesInSeriesGiveTheProductOfTheirShares) {
  const ChoiceSets sets = one_set({0b0101, 0b1001, 0b0110, 0b1010});
  const double first = normal_below(0.4 / std::sqrt(2));
  const double second = normal_below(-0.9 / std::sqrt(2));
  const Vector expected = {first * second, first * (1 - second), (1 - first) * second,
                           (1 - first) * (1 - second)};
  for (const auto& [method, tolerance] :
       {std::pair(ChoiceMethod::kGhk, 1e-3), std::pair(ChoiceMethod::kMendellElston, 0.015),
        std::pair(ChoiceMethod::kClark, 0.03)}) {
    const Choices choices = solve(sets, method, {0.9, 0, 1.3, 0.4});
    for (int k = 0; k < 4; ++k) EXPECT_NEAR(choices.probability[k], expected[k], tolerance);
  }
}

TEST(Chooser, GhkMatchesTheTrivariateOrthantFormula) {
  const ChoiceSets sets = one_set({0b00011, 0b00101, 0b01100, 0b10000});
  const Vector cost(4);
  const ChoiceView view = sets.view(sets.sets[0], cost);
  const auto arc = [&](int i, int j) {
    return std::asin(view.covariance(0, i, j) /
                     std::sqrt(view.covariance(0, i, i) * view.covariance(0, j, j)));
  };
  const double expected = 0.125 + (arc(1, 2) + arc(1, 3) + arc(2, 3)) / (4 * std::numbers::pi);
  EXPECT_NEAR(solve(sets, ChoiceMethod::kGhk, cost).probability[0], expected, 1e-4);
}

TEST(Chooser, JacobiansMatchCentralDifferences) {
  Vector cost;
  const ChoiceSets sets = random_sets({2, 3, 6, 12}, 3, cost);
  for (const ChoiceMethod method : kMethods) {
    const Choices choices = solve(sets, method, cost);
    for (const ChoiceSet& set : sets.sets) {
      for (std::size_t j = 0; std::cmp_less(j, set.size); ++j) {
        Vector moved = cost;
        moved[set.first + j] += 1e-6;
        const Choices above = solve(sets, method, moved);
        moved[set.first + j] -= 2e-6;
        const Choices below = solve(sets, method, moved);
        for (int k = 0; k < set.size; ++k) {
          EXPECT_NEAR(choices.jacobian[set.first_cell + j * set.size + k],
                      (above.probability[set.first + k] - below.probability[set.first + k]) / 2e-6,
                      1e-6);
        }
      }
    }
  }
}

TEST(Chooser, SharesFarInTheTailStillSumToOne) {
  Vector cost;
  const ChoiceSets sets = random_sets({40}, 1e6, cost);
  for (const ChoiceMethod method : kMethods) {
    const Choices choices = solve(sets, method, cost);
    EXPECT_DOUBLE_EQ(choices.probability[std::ranges::min_element(cost) - cost.begin()], 1);
    EXPECT_DOUBLE_EQ(sum(std::span(choices.probability).first(40)), 1);
    EXPECT_NEAR(dot(choices.jacobian, choices.jacobian), 0, 1e-20);
  }
}

TEST(Chooser, ExpectedCostOfTwoAlternativesHasItsClosedForm) {
  const ChoiceSets sets = one_set({1, 6});
  const double deviation = std::sqrt(3);
  const double z = 0.8 / deviation;
  for (const ChoiceMethod method : kMethods) {
    for (const Vector& anchor : {Vector{5, 5.8}, Vector{6, 5}, Vector{1e4, 3}}) {
      Vector gradient(2);
      EXPECT_NEAR(expected_least_cost(Chooser(method, 64, 2), sets.view(sets.sets[0], {5, 5.8}),
                                      anchor.data(), gradient),
                  5.8 - 0.8 * normal_below(z) - deviation * normal_density(z), 1e-9 * anchor[0]);
      EXPECT_NEAR(gradient[0], normal_below(z), 1e-8);
    }
  }
}

TEST(MendellElston, EveryVectorKernelMatchesTheScalarReference) {
  std::vector<int> sizes = {1, 70};
  for (int size = 2; size <= 35; ++size) sizes.insert(sizes.end(), size < 10 ? 23 : 3, size);
  for (const double cost_range : {2.0, 30.0}) {
    Vector cost;
    const ChoiceSets sets = random_sets(sizes, cost_range, cost);
    Choices expected(sets);
    choose_each(sets, cost, true, mendell_elston_chance, expected);
    for (const std::int64_t target : hwy::SupportedAndGeneratedTargets()) {
      SCOPED_TRACE(hwy::TargetName(target));
      hwy::SetSupportedTargetsForTest(target);
      const Choices actual = solve(sets, ChoiceMethod::kMendellElston, cost);
      for (int k = 0; k < sets.alternative_count; ++k) {
        ASSERT_NEAR(actual.probability[k], expected.probability[k], 1e-11);
      }
      for (int k = 0; k < size_of(actual.jacobian); ++k) {
        ASSERT_NEAR(actual.jacobian[k], expected.jacobian[k], 1e-10);
      }
    }
    hwy::SetSupportedTargetsForTest(0);
  }
}

}  // namespace
}  // namespace tollsweep
