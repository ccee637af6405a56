#include "tollsweep/study/reporting/day_check.hpp"

#include <fmt/format.h>
#include <cmath>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/scoring/toll_problem.hpp"

namespace tollsweep {
namespace {

// Real peaks lie within these, and real nights above the share.
constexpr double kMostUsualRatio = 1.6;
constexpr double kMostUsualSlowness = 3;
constexpr double kLeastUsualPeak = 0.15;
constexpr double kLeastShareOfPeak = 0.02;

constexpr double kTrialMinutes = 5;

PeriodLoad load_of(Network network) {
  constexpr double kRoughGap = 0.01;
  constexpr int kFewRounds = 12;
  for (UserClass& users : network.classes) users.elasticity = 0;
  try {
    TollProblem problem(network, {.tolerance = kRoughGap, .iterations = kFewRounds, .quantiles = 1},
                        {}, 0);
    const Score& score = problem.baseline();
    double free_time = 0;
    double time = 0;
    double congestible = 0;
    double ratios = 0;
    for (int index = 0; index < network.link_count(); ++index) {
      const Link& link = network.links[index];
      if (!link.open()) continue;
      const double own = score.flow[index] * problem.times().at(index, 0).time;
      free_time += own;
      time += score.flow[index] * problem.times().at(index, score.load[index]).time;
      if (link.delay == 0 || !(link.capacity > 0)) continue;
      congestible += own;
      ratios += own * (score.load[index] + link.preload) / link.capacity;
    }
    return {total_trips(network), congestible > 0 ? ratios / congestible : 0,
            free_time > 0 ? time / free_time : 1};
  } catch (const std::overflow_error&) {
    return {total_trips(network), kInfinity, kInfinity};
  }
}

}  // namespace

std::vector<PeriodLoad> period_loads(const Network& network) {
  std::vector<PeriodLoad> loads;
  loads.reserve(network.period_count());
  for (int period = 0; period < network.period_count(); ++period)
    loads.push_back(load_of(period_network(network, period)));
  return loads;
}

std::vector<std::string> doubts_of_scale(const Network& network,
                                         const std::vector<PeriodLoad>& loads) {
  std::vector<std::string> doubts;
  const PeriodLoad heaviest = std::ranges::max(loads, {}, &PeriodLoad::volume_capacity);
  for (int period = 0; period < size_of(loads); ++period) {
    const auto [trips, ratio, slowness] = loads[period];
    const std::string name = printable(period_name(network, period));
    if (ratio > kMostUsualRatio || slowness > kMostUsualSlowness) {
      doubts.push_back(
          fmt::format("period '{}' looks out of scale: its volume is {:.3g} times the capacity, "
                      "and trips take {:.3g} times as long as at free flow. Are its trips those of "
                      "its {:g} hours alone, and the capacities an hour's?",
                      name, ratio, slowness, network.periods[period].hours));
    } else if (ratio < kLeastShareOfPeak * heaviest.volume_capacity &&
               heaviest.volume_capacity <= kMostUsualRatio) {
      doubts.push_back(
          fmt::format("period '{}' looks out of scale: its volume is {:.2g} of the capacity, "
                      "against {:.2g} in the busiest. Are its trips those of all its {:g} hours?",
                      name, ratio, heaviest.volume_capacity, network.periods[period].hours));
    }
  }
  if (heaviest.volume_capacity > 0 && heaviest.volume_capacity < kLeastUsualPeak) {
    doubts.push_back(
        fmt::format("the periods look out of scale: in the busiest, the volume is {:.2g} of the "
                    "capacity. Are the capacities an hour's, and the trips a whole period's?",
                    heaviest.volume_capacity));
  }
  return doubts;
}

std::vector<std::string> meaning_of_retiming(const Network& network) {
  const Rings rings(network);
  const int peak = peak_period(network);
  double alone = 0;
  double moved = 0;
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    const OdPair& od = network.pairs[pair];
    if (rings.is_alone(pair)) alone += od.trips;
    if (od.period != peak) continue;
    double elsewhere = -od.trips;
    rings.for_each_member(pair, [&](int each) { elsewhere += network.pairs[each].trips; });
    const double kept = std::exp(-kTrialMinutes * network.classes[od.user_class].retiming);
    moved += od.trips * (1 - (od.trips + elsewhere) * kept / (od.trips * kept + elsewhere));
  }
  const std::string stuck = fmt::format("{:.3g}% of the trips have no other period to move to.",
                                        100 * alone / total_trips(network));
  if (!has_retiming(network)) return {"It is 0, so no trip moves to another period.", stuck};
  return {fmt::format("A charge worth {:g} minutes in '{}' alone moves {:.2g}% of its trips, "
                      "before any relief.",
                      kTrialMinutes, printable(period_name(network, peak)),
                      std::max(0.0, 100 * moved / trips_by_period(network)[peak])),
          stuck};
}

}  // namespace tollsweep
