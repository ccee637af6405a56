#include "tollsweep/calibration/count_match.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace tollsweep {
namespace {

double flow_band(double hourly) {
  constexpr double kLowFlow = 700;
  constexpr double kHighFlow = 2700;
  constexpr double kLowBand = 100;
  constexpr double kHighBand = 400;
  constexpr double kShare = 0.15;
  if (hourly < kLowFlow) return kLowBand;
  return hourly > kHighFlow ? kHighBand : kShare * hourly;
}

}  // namespace

// Counts that hardly vary have a small percent RMSE, whatever their R squared.
bool CountMatch::fits() const {
  constexpr double kLeastRSquared = 0.5;
  constexpr double kSmallPercentRmse = 10;
  return r_squared >= kLeastRSquared || percent_rmse <= kSmallPercentRmse || rmse == 0;
}

double hours_of(const Network& network, const Count& count) {
  if (network.periods.empty()) return 1;
  double hours = 0;
  for (int period = network.period_of(count.links.front());
       period <= network.period_of(count.links.back()); ++period)
    hours += network.periods[period].hours;
  return hours;
}

double geh_of(const Network& network, const Count& count, double flow) {
  if (flow == count.vehicles) return 0;
  return std::abs(flow - count.vehicles) *
         std::sqrt(2 / (hours_of(network, count) * (flow + count.vehicles)));
}

CountMatch match_of(const Network& network, const std::vector<Count>& counts, const Vector& flows) {
  const double all = size_of(counts);
  double squares = 0;
  double counted = 0;
  double good = 0;
  double within = 0;
  for (int index = 0; index < size_of(counts); ++index) {
    const Count& count = counts[index];
    const double miss = std::abs(flows[index] - count.vehicles);
    const double hours = hours_of(network, count);
    squares += miss * miss;
    counted += count.vehicles;
    good += geh_of(network, count, flows[index]) < kGoodGeh ? 1 : 0;
    within += miss / hours <= flow_band(count.vehicles / hours) ? 1 : 0;
  }
  double spread = 0;
  for (const Count& count : counts) spread += std::pow(count.vehicles - counted / all, 2);
  CountMatch match{.rmse = std::sqrt(squares / all),
                   .geh_under_5 = good / all,
                   .within_flow_bands = within / all};
  if (spread > 0) match.r_squared = 1 - squares / spread;
  if (counted == 0) return match;
  match.percent_rmse = 100 * std::sqrt(squares * all) / counted;
  match.flow_over_count = sum(flows) / counted;
  return match;
}

// error = kUsualError * sqrt(mean * (kSteadyShare * mean + (1 - kSteadyShare) * count)). The mean
// is that of the counts of the same class, since lorries are far fewer than cars.
Vector errors_of(const std::vector<Count>& counts, const std::vector<bool>& seen) {
  constexpr double kUsualError = 0.1;
  constexpr double kSteadyShare = 0.5;
  std::map<int, Vector> by_class;
  for (int index = 0; index < size_of(counts); ++index) {
    if (seen[index]) by_class[counts[index].user_class].push_back(counts[index].vehicles);
  }
  std::map<int, double> mean_of;
  for (const auto& [users, vehicles] : by_class) mean_of[users] = sum(vehicles) / size_of(vehicles);
  Vector errors;
  errors.reserve(counts.size());
  for (const Count& count : counts) {
    const double mean = mean_of[count.user_class];
    const double usual =
        kUsualError * std::sqrt(mean * std::lerp(count.vehicles, mean, kSteadyShare));
    errors.push_back(count.error > 0 ? count.error : (usual > 0 ? usual : 1));
  }
  return errors;
}

}  // namespace tollsweep
