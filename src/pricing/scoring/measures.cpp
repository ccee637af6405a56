#include "tollsweep/pricing/scoring/measures.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {
namespace {

// As shares of a bound.
constexpr double kFineAllowance = 1e-5;
constexpr double kCoarseAllowance = 1e-4;
constexpr double kAllowedTolerances = 10;
constexpr double kAllowedErrors = 2;
constexpr double kLeastSize = 1e-3;  // Of the like quantity with no toll.

}  // namespace

Measures::Measures(const Network& network, const LinkTimes& times, double tolerance, bool sampled)
    : network_(&network),
      times_(&times),
      least_allowance_(std::max(kFineAllowance, sampled ? 0 : kAllowedTolerances * tolerance)),
      coarse_(sampled || is_large(network)) {}

// A scenario may close a link, which then holds nobody up.
Measures::ValueAndSlope Measures::on_link(Measure measure, int link, double load) const {
  const Link& road = network_->links[link];
  if (measure == Measure::kFlow) return {load, 1};
  if (measure == Measure::kVolumeCapacity)
    return {road.open() ? (load + road.preload) / road.capacity : 0, 1 / road.capacity};
  const auto [time, slope] = times_->at(link, load);
  if (!(time > 0)) return {kInfinity, 0};
  const double speed = network_->units_per_hour * road.length / time;
  return {speed, -speed * slope / time};
}

double Measures::value_of(const Requirement& requirement, const Score& score) const {
  double total = 0;
  for (int segment = 0; !requirement.is_on_links() && segment < size_of(score.segments);
       ++segment) {
    if (!requirement.covers(*network_, segment)) continue;
    const Totals& change = score.segment_changes[segment];
    if (requirement.measure == Measure::kRevenueChange) total += change.all_tolls();
    if (requirement.measure == Measure::kSurplusChange) total -= change.user_cost;
    if (requirement.measure == Measure::kTravelTime) total += score.segments[segment].travel_time;
  }
  for (const int link : requirement.links)
    total += on_link(requirement.measure, link, score.load[link]).value;
  return total;
}

double Measures::allowance(const Requirement& requirement) const {
  const double coarse = requirement.is_on_links() ? kCoarseLinkAllowance : kCoarseAllowance;
  return std::max(least_allowance_, coarse_ ? coarse : 0);
}

Standing Measures::standing(const Requirement& requirement, const Score& score,
                            const Score& untolled, double error) const {
  double like = untolled.travel_time;
  if (requirement.measure < Measure::kTravelTime) like *= mean_value_of_time(*network_);
  if (requirement.is_on_links()) like = requirement.bound > 0 ? 0 : untolled.trips;
  const double size = std::max({std::abs(requirement.bound), kLeastSize * like, 1e-12});
  const double value = value_of(requirement, score);
  const double beyond =
      requirement.is_floor ? requirement.bound - value : value - requirement.bound;
  return {value, error, std::isinf(value) ? -1 : beyond / size, size,
          std::max(allowance(requirement), kAllowedErrors * error / size)};
}

double Measures::error_of(const Requirement& requirement, const Vector& load,
                          const std::vector<Vector>& noise) const {
  double variance = 0;
  for (const Vector& draw : noise) {
    double change = 0;
    for (const int link : requirement.links)
      change += on_link(requirement.measure, link, load[link]).slope * draw[link];
    variance += change * change / size_of(noise);
  }
  return std::sqrt(variance);
}

void Measures::add_to(Blend& blend, const Requirement& requirement, double weight,
                      const Vector& load) const {
  if (requirement.is_on_links()) blend.load.resize(load.size());
  for (const int link : requirement.links)
    blend.load[link] += weight * on_link(requirement.measure, link, load[link]).slope;
  for (int segment = 0; !requirement.is_on_links() && segment < size_of(blend.revenue); ++segment) {
    if (!requirement.covers(*network_, segment)) continue;
    if (requirement.measure == Measure::kRevenueChange) blend.revenue[segment] += weight;
    if (requirement.measure == Measure::kSurplusChange) blend.surplus[segment] += weight;
    if (requirement.measure == Measure::kTravelTime) blend.travel_time[segment] += weight;
  }
}

double Measures::load_limit(const Requirement& requirement) const {
  constexpr double kVastLoad = 1e15;
  constexpr int kHalvings = 100;
  const auto meets = [&](double load) {
    const double value = on_link(requirement.measure, requirement.links.front(), load).value;
    return requirement.is_floor ? value >= requirement.bound : value <= requirement.bound;
  };
  if (!meets(0)) return -1;
  if (meets(kVastLoad)) return kInfinity;
  double low = 0;
  double high = kVastLoad;
  for (int halving = 0; halving < kHalvings; ++halving)
    (meets(0.5 * (low + high)) ? low : high) = 0.5 * (low + high);
  return low;
}

}  // namespace tollsweep
