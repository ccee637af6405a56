#include "tollsweep/study/reporting/period_words.hpp"

#include <fmt/format.h>
#include <cmath>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reporting/number_words.hpp"

namespace tollsweep {
namespace {

constexpr int kMostNamedPeriods = 6;

std::string short_name(const Network& network, int period) {
  constexpr std::size_t kWidth = 24;
  return printable(period_name(network, period), kWidth);
}

std::string joined_with_and(std::vector<std::string> parts) {
  if (parts.size() < 2) return list_some(parts);
  const std::string last = parts.back();
  parts.pop_back();
  return list_some(parts) + " and " + last;
}

}  // namespace

std::string periods_in_words(const Network& network, const std::vector<int>& arcs) {
  std::vector<int> periods(arcs.size());
  std::ranges::transform(arcs, periods.begin(), [&](int arc) { return network.period_of(arc); });
  periods = distinct(std::move(periods));
  if (size_of(periods) == network.period_count()) return "every period";
  if (size_of(periods) > kMostNamedPeriods) return counted(size_of(periods), "period");
  std::vector<std::string> names(periods.size());
  std::ranges::transform(periods, names.begin(),
                         [&](int period) { return short_name(network, period); });
  return joined_with_and(std::move(names));
}

std::string levels_in_words(const Network& network, const Vector& levels) {
  std::vector<std::string> parts;
  for (int period = 0; period < size_of(network.periods); ++period) {
    if (std::isnan(levels[period])) return {};
    if (levels[period] > 0)
      parts.push_back(in_words(levels[period]) + " in " + short_name(network, period));
  }
  return size_of(parts) > kMostNamedPeriods ? "" : joined_with_and(std::move(parts));
}

std::string schedule_in_words(const Network& network, const Tariff& tariff) {
  if (tariff.schedule.empty()) return {};
  std::vector<std::string> parts;
  for (const int period : tariff.charged_periods()) {
    const double factor = tariff.schedule[period];
    parts.push_back(short_name(network, period) +
                    (factor == 1 ? "" : fmt::format(" (x {})", factor)));
  }
  const bool is_flat = std::ranges::count(tariff.schedule, 1.0) == size_of(tariff.schedule);
  return (is_flat ? "in every period" : "in " + list_some(parts, kMostNamedPeriods)) +
         (tariff.by_period ? ", set for each" : "");
}

std::string year_in_words(const Study& study, const Point& point) {
  if (std::isnan(point.get("annual_benefit"))) return {};
  return fmt::format(
      "In a year of {:g} days, the benefit is {} and the revenue changes by {}.",
      study.days_per_year,
      in_words(point.get("annual_benefit"), study.days_per_year * point.get("benefit_error")),
      in_words(point.get("annual_revenue_change")));
}

std::string moves_in_words(const Network& network, const Point& point) {
  if (network.periods.size() <= 1 || std::isnan(point.get("trips_retimed"))) return {};
  const auto count = [&](double trips) {
    constexpr double kRounding = 1e-6;  // Of all trips.
    return trips <= kRounding * point.get("trips") ? "none" : rounded(trips);
  };
  const double change = point.get("trips_change");
  const bool grows = count(change) != "none";
  return fmt::format("Of {} trips, {} move to another period and {} {}.",
                     rounded(point.get("trips") - change), count(point.get("trips_retimed")),
                     count(std::abs(change)), grows ? "more are made" : "are given up");
}

}  // namespace tollsweep
