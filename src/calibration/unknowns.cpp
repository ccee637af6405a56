#include "tollsweep/calibration/unknowns.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/zones.hpp"

namespace tollsweep {
namespace {

// A table may be for another period than the counts, or for persons.
constexpr double kLevelDoubt = 1;
constexpr int kWholeTerms = 3;  // A table's level and slopes, which come before its zones' terms.

// Times and capacities are measured, and so are never as doubtful as trips can be.
double link_doubt(double doubt) {
  constexpr double kMost = 0.3;
  return std::min(doubt, kMost);
}

// Nor is the split between classes or periods well known, however sound each table is within.
double table_doubt(double doubt) {
  constexpr double kLeast = 0.4;
  return std::max(doubt, kLeast);
}

// Per pair; see Cell.
Vector standard_lengths(const Network& network) {
  constexpr double kMostDeviations = 2.5;  // The rare trips beyond would move out of all measure.
  constexpr double kLeastDeviation = 0.1;
  constexpr double kLeastTime = 1e-9;
  Vector length = free_flow_trip_times(network);
  const double trips = total_trips(network);
  double mean = 0;
  double square = 0;
  for (int pair = 0; pair < size_of(length); ++pair) {
    length[pair] = std::log(std::max(length[pair], kLeastTime));
    mean += network.pairs[pair].trips / trips * length[pair];
    square += network.pairs[pair].trips / trips * length[pair] * length[pair];
  }
  const double deviation =
      std::sqrt(std::max(square - mean * mean, kLeastDeviation * kLeastDeviation));
  for (double& each : length)
    each = std::clamp((each - mean) / deviation, -kMostDeviations, kMostDeviations);
  return length;
}

}  // namespace

Unknowns::Unknowns(const Network& prior, const Calibration& calibration)
    : calibration_(&calibration) {
  if (calibration.demand) set_cells(prior);
  first_group_ = first_cell_ + size_of(cells_);
}

void Unknowns::set_cells(const Network& prior) {
  const bool by_class = has_counts_by_class(prior);
  const bool by_period = std::ranges::any_of(prior.counts, [&](const Count& count) {
    return prior.period_of(count.links.back()) - prior.period_of(count.links.front()) + 1 <
           prior.period_count();
  });
  const int periods = by_period ? prior.period_count() : 1;
  const ZoneList zones(prior);
  const int zone_count = size_of(zones.ids);
  const int per_table = kWholeTerms + 2 * zone_count;
  const auto key_of = [&](int index) {
    const OdPair& pair = prior.pairs[index];
    const int table = first_cell_ + per_table * ((by_class ? pair.user_class * periods : 0) +
                                                 (by_period ? pair.period : 0));
    return std::tuple(table, table + kWholeTerms + zones.of_node[pair.origin],
                      table + kWholeTerms + zone_count + zones.of_node[pair.destination]);
  };
  const std::vector<int> order = places_by(prior.pairs.size(), key_of);
  const Vector length = standard_lengths(prior);
  cell_of_.resize(order.size());
  for (int place = 0; place < size_of(order); ++place) {
    const int pair = order[place];
    if (place == 0 || key_of(pair) != key_of(order[place - 1])) {
      const auto [table, origin, destination] = key_of(pair);
      cells_.push_back({table, origin, destination, static_cast<float>(length[pair])});
    }
    cell_of_[pair] = size_of(cells_) - 1;
  }
  first_cell_ = cells_.back().table + per_table;
  set_imbalances(prior, zone_count);
}

// A zone where trips only start or only end has none to mend.
void Unknowns::set_imbalances(const Network& prior, int zone_count) {
  constexpr double kMost = 1;
  Vector trips(first_cell_);
  for (int pair = 0; pair < size_of(cell_of_); ++pair) {
    const Cell& cell = cells_[cell_of_[pair]];
    for (const int end : {cell.origin, cell.destination}) trips[end] += prior.pairs[pair].trips;
  }
  const auto imbalance_at = [&](int origin) {
    const double arrivals = trips[origin + zone_count];
    return arrivals > 0 && trips[origin] > 0
               ? std::clamp(std::log(arrivals / trips[origin]), -kMost, kMost)
               : 0;
  };
  for (Cell& cell : cells_)
    cell.imbalance =
        static_cast<float>(imbalance_at(cell.origin) - imbalance_at(cell.destination - zone_count));
}

LogFactors Unknowns::factors_at(const Vector& point, double doubt) const {
  LogFactors factors{Vector(cell_of_.size())};
  for (int pair = 0; pair < size_of(cell_of_); ++pair) {
    const auto [table, origin, destination, length, imbalance] = cells_[cell_of_[pair]];
    factors.trips[pair] =
        kLevelDoubt * point[kLevel] + table_doubt(doubt) * point[table] +
        doubt * (length * point[table + 1] + imbalance * point[table + 2] + point[origin] +
                 point[destination] + point[first_cell_ + cell_of_[pair]]);
  }
  const int groups = size_of(calibration_->groups);
  for (int group = 0; group < groups; ++group) {
    if (calibration_->free_flow_time)
      factors.free_flow_time.push_back(link_doubt(doubt) * point[first_group_ + group]);
    if (calibration_->capacity)
      factors.capacity.push_back(link_doubt(doubt) * point[first_group_ + groups + group]);
  }
  return factors;
}

Vector Unknowns::slopes_from(const LogFactors& slopes, double doubt) const {
  Vector result(size());
  for (int pair = 0; pair < size_of(cell_of_); ++pair) {
    const auto [table, origin, destination, length, imbalance] = cells_[cell_of_[pair]];
    result[kLevel] += kLevelDoubt * slopes.trips[pair];
    result[table] += table_doubt(doubt) * slopes.trips[pair];
    const double slope = doubt * slopes.trips[pair];
    result[table + 1] += length * slope;
    result[table + 2] += imbalance * slope;
    for (const int place : {origin, destination, first_cell_ + cell_of_[pair]})
      result[place] += slope;
  }
  const int groups = size_of(calibration_->groups);
  for (int group = 0; group < groups; ++group) {
    if (calibration_->free_flow_time)
      result[first_group_ + group] = link_doubt(doubt) * slopes.free_flow_time[group];
    if (calibration_->capacity)
      result[first_group_ + groups + group] = link_doubt(doubt) * slopes.capacity[group];
  }
  return result;
}

Adjustment Unknowns::adjustment_at(const Vector& point, double doubt) const {
  LogFactors factors = factors_at(point, doubt);
  for (double& factor : factors.trips) factor = std::exp(factor);
  const auto by_road = [&](const Vector& per_group) {
    Vector per_road(per_group.empty() ? 0 : calibration_->group_of.size());
    for (int road = 0; road < size_of(per_road); ++road)
      per_road[road] = std::exp(per_group[calibration_->group_of[road]]);
    return per_road;
  };
  return {std::move(factors.trips), by_road(factors.free_flow_time), by_road(factors.capacity)};
}

}  // namespace tollsweep
