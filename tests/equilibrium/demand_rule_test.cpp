#include "tollsweep/equilibrium/demand_rule.hpp"

#include <gtest/gtest.h>

#include <array>
#include <cmath>

namespace tollsweep {
namespace {

// One pair, with a draw for each cost.
template <typename Real = double>
Demand<Real> demand_at(double elasticity, const std::vector<Real>& cost, Real untolled = 10) {
  Network network;
  network.classes[0].elasticity = elasticity;
  const std::vector<Real> before(cost.size(), untolled);
  Demand<Real> demand;
  demand.ask(0, 1, before, cost);
  DemandRule(network, 0, nullptr).apply(std::span(&demand, 1));
  return demand;
}

// One pair in three periods, whose trips take 20, 15 and 10 minutes with no toll.
struct Day {
  static constexpr std::array kTrips = {400.0, 500.0, 3.0};
  static constexpr std::array kUntolled = {20.0, 15.0, 10.0};

  Day(double elasticity, double retiming, const std::array<double, 3>& cost) {
    Network network{{"a", "b"}, {1, 1}, {}, {}};
    network.units_per_hour = 60;
    network.classes[0] = {.name = "", .elasticity = elasticity, .retiming = retiming};
    for (int period = 0; period < 3; ++period) {
      network.periods.push_back({std::to_string(period)});
      network.pairs.push_back({0, 1, kTrips[period], kInfinity, 0, period});
      demand[period].ask(period, period + 1, {&kUntolled[period], 1}, {&cost[period], 1});
    }
    const Rings rings(network);
    DemandRule(network, 0, &rings).apply(demand);
    for (int period = 0; period < 3; ++period) {
      trips[period] = kTrips[period] * demand[period].share[0];
      loss += kTrips[period] * (demand[period].user_cost[0] - kUntolled[period]);
    }
  }

  std::array<Demand<double>, 3> demand;
  std::array<double, 3> trips{};
  double loss = 0;
};

TEST(DemandRule, RetimingIsALogitWhoseSurplusIsTheLogSum) {
  const std::array cost = {26.0, 15.5, 9.0};
  for (const double retiming : {1e-3, 0.05, 3.0}) {
    const Day day(0, retiming, cost);
    double weights = 0;
    for (int period = 0; period < 3; ++period)
      weights += Day::kTrips[period] * std::exp(retiming * (Day::kUntolled[period] - cost[period]));
    EXPECT_NEAR(sum(day.trips), 903, 1e-9);
    EXPECT_NEAR(day.trips[0], 903 * 400 * std::exp(-6 * retiming) / weights, 1e-9);
    EXPECT_NEAR(day.loss, -903 / retiming * std::log(weights / 903), 1e-7);
  }
  EXPECT_NEAR(Day(-0.3, 1e-14, cost).loss, Day(-0.3, 0, cost).loss, 1e-8);
  EXPECT_EQ(Day(-0.3, 0.05, Day::kUntolled).trips, Day::kTrips);
}

TEST(DemandRule, RetimedTripsAreTheSlopeOfTheLossAndRespondAsStated) {
  constexpr double kStep = 1e-5;
  const std::array cost = {26.0, 15.5, 9.0};
  const Day day(-0.6, 0.2, cost);
  double reach = 0;
  for (int period = 0; period < 3; ++period)
    reach += day.trips[period] / day.demand[period].flight[0];
  for (int raised = 0; raised < 3; ++raised) {
    std::array lower = cost, higher = cost;
    lower[raised] -= kStep;
    higher[raised] += kStep;
    const Day below(-0.6, 0.2, lower), above(-0.6, 0.2, higher);
    EXPECT_NEAR((above.loss - below.loss) / (2 * kStep), day.trips[raised], 1e-4);
    for (int period = 0; period < 3; ++period) {
      const Demand<double>& own = day.demand[period];
      const double rate =
          (period == raised ? own.slope[0] - own.flight[0] : 0) + day.trips[raised] / reach;
      EXPECT_NEAR((above.trips[period] - below.trips[period]) / (2 * kStep),
                  day.trips[period] * rate, 1e-5);
    }
  }
}

TEST(DemandRule, ProhibitiveCostsInEveryPeriodLoseNoTrips) {
  const Day day(0, 5, {1e9, 2e9, 1e9 - 100});
  EXPECT_NEAR(day.trips[2], 903, 1e-9);
  EXPECT_NEAR(day.loss / 903e9, 1, 1e-6);
}

TEST(DemandRule, TripsFollowAPowerAndAreTheSlopeOfTheUsersCost) {
  constexpr double kStep = 1e-5;
  for (const double elasticity : {-0.01, -0.3, -1.0, -1.000001, -5.0}) {
    for (const double cost : {7.0, 10.0, 10.001, 35.0, 900.0}) {
      const Demand<double> at = demand_at(elasticity, {cost, cost - kStep, cost + kStep});
      EXPECT_NEAR(at.share[0] / std::pow(cost / 10, elasticity), 1, 1e-12);
      EXPECT_NEAR(at.slope[0], elasticity / cost, 1e-12);
      EXPECT_NEAR((at.user_cost[2] - at.user_cost[1]) / (2 * kStep), at.share[0], 1e-6);
    }
    EXPECT_EQ(demand_at(elasticity, {10}).user_cost[0], 10);
  }
}

TEST(DemandRule, CostsNearZeroStayHarmless) {
  const Demand<double> cheap = demand_at(-2, {0, 1e-9});
  for (const int pair : {0, 1}) {
    EXPECT_NEAR(cheap.share[pair], kMostDemandGrowth, 1e-9);
    EXPECT_EQ(cheap.slope[pair], 0);
    EXPECT_TRUE(std::isfinite(cheap.user_cost[pair]));
  }
  const Demand<double> free = demand_at(-2, {3}, 0.0);
  EXPECT_EQ(free.share[0], 1);
  EXPECT_EQ(free.user_cost[0], 3);
}

TEST(DemandRule, SinglePrecisionAgreesWithDouble) {
  const std::vector<float> cost = {0.01F, 4, 10, 11, 300};
  const Demand<float> single = demand_at(-0.7, cost);
  const Demand<double> exact = demand_at(-0.7, {cost.begin(), cost.end()});
  for (int pair = 0; pair < size_of(cost); ++pair) {
    EXPECT_NEAR(single.share[pair] / exact.share[pair], 1, 1e-5);
    EXPECT_NEAR(single.user_cost[pair], exact.user_cost[pair], 1e-3);
  }
}

}  // namespace
}  // namespace tollsweep
