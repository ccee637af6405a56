#include "tollsweep/calibration/misfit.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

constexpr double kTestDoubt = 0.2;

// Every third link is counted, a third higher than its flow or a fifth lower.
struct CountedCase {
  CountedCase(Network roads, ModelOptions model, double at_alpha)
      : network(std::move(roads)), options(model), alpha(at_alpha) {
    for (int link = 0; link < network.link_count(); ++link) {
      calibration.group_of.push_back(link % 2);
      const int users = network.classes.size() > 1 && link % 2 == 0 ? 1 : Count::kAllVehicles;
      if (link % 3 == 0) network.counts.push_back({{link}, 0, users});
    }
    network.counts.push_back({{1, 2}});
    const Vector flows = CountedModel(network, options, alpha).flows();
    for (int count = 0; count < size_of(flows); ++count)
      network.counts[count].vehicles = flows[count] * (count % 2 == 0 ? 1.33 : 0.8);
  }

  std::unique_ptr<CountedModel> model_at(const Unknowns& unknowns, const Vector& point) const {
    Network moved = network;
    adjust(unknowns.adjustment_at(point, kTestDoubt), moved);
    return std::make_unique<CountedModel>(moved, options, alpha);
  }

  Network network;
  ModelOptions options;
  double alpha;
  Calibration calibration{true, true, true, {"even", "odd"}, {}, {kTestDoubt}, 2};
};

Vector random_point(int size, Random& random) {
  Vector point(size);
  for (double& entry : point) entry = random.uniform() - 0.5;
  return point;
}

// Along a random direction in the trips, and by each group's time and capacity.
void expect_gradient(const CountedCase& own, double step, double within) {
  const Unknowns unknowns(own.network, own.calibration);
  const Misfit misfit(own.network, own.calibration, unknowns, {own.alpha, kTestDoubt}, 1);
  Random random(1);
  const Vector point = random_point(unknowns.size(), random);
  const auto model = own.model_at(unknowns, point);
  model->linearise(own.calibration, 1e-9);
  const Vector gradient = misfit.gradient(point, model->flows(), *model);
  std::vector<Vector> directions = {random_point(unknowns.size(), random)};
  for (int last = 1; last <= 4; ++last) {
    directions.emplace_back(point.size()).end()[-last] = 1;
    directions.front().end()[-last] = 0;
  }
  double size = 0;
  for (const Vector& direction : directions)
    size += std::abs(dot(gradient, direction)) / size_of(directions);
  for (const Vector& direction : directions) {
    const auto value_at = [&](double length) {
      Vector moved = point;
      for (int place = 0; place < size_of(moved); ++place)
        moved[place] += length * direction[place];
      return misfit.at(moved, own.model_at(unknowns, moved)->flows());
    };
    EXPECT_NEAR(dot(gradient, direction), (value_at(step) - value_at(-step)) / (2 * step),
                within * size);
  }
}

Network with_lorries(Network network) {
  network.units_per_hour = 60;
  network.classes = {{"cars"}, {.name = "lorries", .pce = 2.5}};
  for (OdPair pair : std::vector(network.pairs)) {
    pair.user_class = 1;
    pair.trips *= pair.origin % 2 == 0 ? 0.1 : 0.2;
    network.pairs.push_back(pair);
  }
  return network;
}

TEST(Misfit, GradientMatchesDifferencesAtAlphaZero) {
  expect_gradient({grid_network(5, 8, 1), {.tolerance = 1e-14}, 0}, 1e-5, 1e-5);
  expect_gradient({chapter_network(), {.tolerance = 1e-14}, 0}, 1e-5, 1e-5);
}

TEST(Misfit, GradientMatchesDifferencesOnRoutes) {
  expect_gradient({grid_network(3, 4, 2), {.tolerance = 1e-13}, 0.1}, 1e-4, 1e-5);
  expect_gradient(
      {chapter_network(), {.variance = VarianceForm::kLinear, .tolerance = 1e-13}, 0.01}, 1e-4,
      1e-5);
  expect_gradient({with_lorries(grid_network(3, 4, 2)), {.tolerance = 1e-13}, 0.1}, 1e-4, 1e-5);
}

TEST(Misfit, GradientOnTreesIsWithinATenth) {
  expect_gradient({with_lorries(grid_network(4, 6, 3)),
                   {.choice = ChoiceMethod::kTrees, .flow_error = 0.002},
                   0.05},
                  0.1, 0.1);
}

TEST(CountedModel, SlopesAreTheTransposeOfChanges) {
  const CountedCase own(with_lorries(grid_network(5, 8, 1)), {.tolerance = 1e-12}, 0);
  CountedModel model(own.network, own.options, 0);
  model.linearise(own.calibration, 1e-9);
  Random random(2);
  const LogFactors change{
      random_point(size_of(own.network.pairs), random), {0.3, -0.2}, {0.1, 0.4}};
  const Vector weight = random_point(size_of(own.network.counts), random);
  const LogFactors slopes = model.slopes_of(weight);
  const double forward = dot(weight, model.change_by(change));
  EXPECT_NEAR(dot(slopes.trips, change.trips) + dot(slopes.free_flow_time, change.free_flow_time) +
                  dot(slopes.capacity, change.capacity),
              forward, 1e-6 * std::abs(forward));
}

}  // namespace
}  // namespace tollsweep
