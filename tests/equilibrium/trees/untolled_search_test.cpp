#include "tollsweep/equilibrium/trees/untolled_search.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/equilibrium/trees/tree_loader.hpp"
#include "tollsweep/equilibrium/trees/tree_model.hpp"

namespace tollsweep {
namespace {

constexpr double kDayAlpha = 0.05;

// A peak, a period with no trips at all, and a quiet one that lacks some origins.
Network uneven_day() {
  const Network peak = grid_network(6, 8, 2);
  Network day = peak;
  day.periods = {{"peak"}, {"shut"}, {"quiet"}};
  for (int period = 1; period < 3; ++period)
    day.links.insert(day.links.end(), peak.links.begin(), peak.links.end());
  for (OdPair pair : peak.pairs) {
    if (pair.origin == peak.pairs.front().origin) continue;
    pair.period = 2;
    pair.trips *= 0.3;
    day.pairs.push_back(pair);
  }
  day.units_per_hour = 60;
  day.classes = {{"cars", {ValueOfTime::Shape::kLognormal, 20, 0.6}}};
  return day;
}

TEST(UntolledSearch, APeriodAloneHasTheTravellersOfItsDay) {
  const Network day = uneven_day();
  const Layers layers(day, 1);
  const auto samples = std::make_shared<TreeSamples>(
      layers, deviations_of(layers, VarianceForm::kSquared, kDayAlpha), 3, 4000);
  const auto load_on = [](const std::shared_ptr<TreeSamples>& own) {
    const Layers& used = *own->layers;
    const Vector charge(used.arc_count(), 0.5);
    return used.load_of(
        TreeLoader(own).load({free_flow_times(used.network()), charge}, std::nullopt).flow);
  };
  const Vector whole = load_on(samples);
  const Network quiet = period_network(day, 2);
  const Layers alone(quiet, 1);
  const int first = day.link_in(2, 0);
  EXPECT_LT(flow_error(load_on(std::make_shared<TreeSamples>(alone, *samples, first)),
                       {whole.begin() + first, whole.end()}),
            1e-5);
}

TEST(UntolledSearch, AHastyModelMeetsItsTargetsAndIsRebuiltFromItsStart) {
  for (const Network& network : {uneven_day(), period_network(uneven_day(), 0)}) {
    const LinkTimes times(network);
    const Layers layers(network, 1);
    const Vector deviation = deviations_of(layers, VarianceForm::kSquared, kDayAlpha);
    for (std::uint64_t seed = 1; seed <= 6; ++seed) {
      SCOPED_TRACE(testing::Message() << network.period_count() << " periods, seed " << seed);
      const ModelOptions options{.choice = ChoiceMethod::kTrees, .seed = seed};
      const auto solve = [&](TrafficModel& model) {
        return model.assignment({})->solve(layers.own_charge(), {});
      };
      const auto solve_from = [&](const Vector& start) {
        return solve(*make_tree_model(network, times, options, kDayAlpha, {start}));
      };
      const auto model = make_tree_model(network, times, options, kDayAlpha, {});
      const Equilibrium found = solve(*model);
      EXPECT_TRUE(found.convergence.converged);
      EXPECT_LE(found.flow_error, options.flow_error);
      EXPECT_EQ(found.flow, solve_from(model->start()).flow);
      const UntolledStart careful =
          search_untolled(layers, times, options, deviation, {}, Haste::kNone);
      EXPECT_TRUE(careful.is_proven);
      EXPECT_LT(flow_error(found.flow, solve_from(careful.start).flow), 2 * options.flow_error);
    }
  }
}

}  // namespace
}  // namespace tollsweep
