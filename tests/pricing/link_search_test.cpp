#include "tollsweep/pricing/link_search.hpp"

#include <gtest/gtest.h>

#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

// Travellers who all leave the link at one toll, and then spare others some delay.
struct Group {
  double flow;
  double leaves_at;
  double external_cost;
};

// Wardrop's curve where no time on the link itself changes: mu times revenue less the rest times
// travel time, or welfare at a mu of 0.
LinkSample stepped(const std::vector<Group>& groups, double mu, double toll) {
  LinkSample sample{0, 0, 0};
  for (const auto [flow, leaves_at, external_cost] : groups) {
    sample.paying += toll < leaves_at ? flow : 0;
    sample.value += flow * (toll < leaves_at ? mu * toll : (1 - mu) * (external_cost - leaves_at));
  }
  sample.slope = mu * sample.paying;
  return sample;
}

TEST(LinkSearch, FindsTheHighestToothOfASaw) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Group> groups(1 + seed % 12);
    for (Group& group : groups) group = {100 * random.uniform(), 0.01 + 7 * random.uniform(), 0};
    double highest = 0;
    for (const Group& group : groups) {
      highest = std::max(highest, stepped(groups, 0.5, group.leaves_at - 1e-9).value);
    }
    const double level =
        maximise_on_link([&](double toll, bool) { return stepped(groups, 0.5, toll); },
                         {.max = 8, .revenue_weight = 0.5});
    EXPECT_GE(stepped(groups, 0.5, level).value, 0.99 * highest) << "seed " << seed;
  }
}

TEST(LinkSearch, FindsAGainBetweenFlatStretchesThatNoSlopeShows) {
  const std::vector<Group> groups = {{100, 0.6, 2}, {200, 1.1, 0}};
  const double level = maximise_on_link([&](double toll, bool) { return stepped(groups, 0, toll); },
                                        {.max = 8, .usual_stake = 100});
  EXPECT_DOUBLE_EQ(stepped(groups, 0, level).value, 140);
}

// Flow is exp(-toll), and each vehicle causes a delay of `external_cost`, which is the best toll.
LinkSample decaying(double external_cost, double toll) {
  const double flow = std::exp(-toll);
  return {(toll + 1 - external_cost) * flow, (external_cost - toll) * flow, flow};
}

TEST(LinkSearch, EndsOnAnExactSampleAtASmoothPeakWhateverTheRange) {
  for (const double max : {3.0, 30.0, 1e5}) {
    for (const double best : {0.01, 0.1, 0.7, 2.5}) {
      std::vector<std::pair<double, bool>> asked;
      const double level = maximise_on_link(
          [&](double toll, bool rough) {
            asked.emplace_back(toll, rough);
            return decaying(best, toll);
          },
          {.max = max, .smooth = true});
      EXPECT_NEAR(level, best, 0.1 * best) << "up to " << max;
      EXPECT_EQ(asked.back(), std::pair(level, false));
      EXPECT_LE(asked.size(), 11);
    }
  }
}

TEST(LinkSearch, CoversTheRangeOfAFallingCurveAndLeavesItUntolled) {
  double farthest = 0;
  const auto curve = [&](double toll, bool) {
    farthest = std::max(farthest, toll);
    return decaying(-0.5, toll);
  };
  EXPECT_EQ(maximise_on_link(curve, {.max = 5, .smooth = true}), 0);
  EXPECT_EQ(farthest, 5);
  EXPECT_EQ(maximise_on_link(curve, {.min = 1, .max = 1e3, .smooth = true}), 1);
  EXPECT_LT(farthest, 100);  // The link is empty long before.
}

TEST(LinkSearch, TakesNoGainWithinItsErrorThatNoSlopeBearsOut) {
  const auto noise = [](double toll, bool) { return LinkSample{toll > 0 ? 5.0 : 0.0, 0, 100, 7}; };
  EXPECT_EQ(maximise_on_link(noise, {.max = 5, .smooth = true}), 0);
}

}  // namespace
}  // namespace tollsweep
