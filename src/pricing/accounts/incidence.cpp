#include "tollsweep/pricing/accounts/incidence.hpp"

#include <algorithm>
#include <functional>

#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// Makes `parts` add up to `total`, where that is known. They may be their own weights.
void share_out(double total, std::span<double> parts, std::span<const double> weights) {
  double weight = 0;
  for (const double each : weights) weight += std::abs(each);
  const double rest = total - sum(parts);
  if (std::isnan(rest) || weight == 0) return;
  for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += rest * std::abs(weights[i]) / weight;
}

std::span<double> part_of(const Network& network, int segment, Vector& per_pair) {
  const auto [begin, end] = pairs_of_segment(network, segment);
  return std::span(per_pair).subspan(begin, end - begin);
}

// What reconciling moved an origin by is an error of the totals, and counts too.
Vector zone_errors(const Network& network, const Journeys& before, const Journeys& after,
                   const Vector& surplus_change) {
  Vector errors;
  const std::vector<DailyOrigin> origins = daily_origins(network);
  for (int index = 0; index < size_of(after.origin_noise); ++index) {
    double moved = 0;
    for (const auto& [node, begin, end] : origins[index]) {
      for (int pair = begin; pair < end; ++pair)
        moved += surplus_change[pair] - (before.user_cost[pair] - after.user_cost[pair]);
    }
    double variance = moved * moved;
    for (int part = 0; part < size_of(after.origin_noise[index]); ++part) {
      variance += std::pow(after.origin_noise[index][part] - before.origin_noise[index][part], 2);
    }
    errors.push_back(std::sqrt(variance));
  }
  return errors;
}

// With retiming alone, a ring has the trips of its table. Scaling each period to its total upsets
// that, so the two are scaled in turn.
void keep_rings_whole(const Layers& layers, const std::vector<Totals>& segments, Vector& trips) {
  constexpr int kRounds = 8;
  const Network& network = layers.network();
  const Rings& rings = layers.rings();
  for (int users = 0; users < size_of(network.classes); ++users) {
    if (network.classes[users].elasticity != 0 || network.classes[users].retiming == 0) continue;
    const auto [begin, end] = pairs_of_class(network, users);
    for (int round = 0; round < kRounds; ++round) {
      for (int period = 0; period < network.period_count(); ++period) {
        const std::span<double> own = part_of(network, network.segment_of(users, period), trips);
        share_out(segments[network.segment_of(users, period)].trips, own, own);
      }
      const auto make_whole = [&](int last) {
        double table = 0;
        double made = 0;
        rings.for_each_member(last, [&](int pair) {
          table += network.pairs[pair].trips;
          made += trips[pair];
        });
        if (made > 0) rings.for_each_member(last, [&](int pair) { trips[pair] *= table / made; });
      };
      rings.for_each_last(begin, end, make_whole);
      for (int pair = begin; pair < end; ++pair) {
        if (rings.is_alone(pair)) make_whole(pair);
      }
    }
  }
}

void set_means(const Network& network, const Journeys& journeys, Vector& cost, Vector& time) {
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    cost.push_back(journeys.cost[pair] / network.pairs[pair].trips);
    time.push_back(journeys.trips[pair] > 0 ? journeys.time[pair] / journeys.trips[pair]
                                            : kMissing);
  }
}

}  // namespace

Journeys reconciled(const Layers& layers, const std::vector<Totals>& segments, Journeys journeys) {
  const Network& network = layers.network();
  for (int segment = 0; segment < size_of(segments); ++segment) {
    const Totals& totals = segments[segment];
    const auto part = std::bind_front(part_of, std::cref(network), segment);
    const std::span<double> trips = part(journeys.trips);
    const std::span<double> paid = part(journeys.paid);
    share_out(totals.revenue, paid, sum(paid) > 0 ? paid : trips);
    share_out(totals.trips, trips, trips);
    share_out(totals.travel_time, part(journeys.time), part(journeys.time));
    share_out(totals.distance, part(journeys.distance), part(journeys.distance));
  }
  if (has_retiming(network)) keep_rings_whole(layers, segments, journeys.trips);
  return journeys;
}

Incidence incidence_of(TollProblem& problem, const ScoredDesign& scored, bool with_means) {
  const Network& network = problem.network();
  Scorer& scorer = *scored.scorer;
  const std::shared_ptr<const Journeys> before = problem.untolled_journeys(scorer);
  std::shared_ptr<const Journeys> after = before;
  if (sum(scored.design.tolls) > 0) {
    after = std::make_shared<Journeys>(
        scorer.journeys(scored.design.over_all(scorer.arc_count()), scored.score.load));
  }
  Journeys whole = reconciled(problem.layers(), scored.score.segments, *after);
  Incidence result{std::move(whole.trips),
                   std::move(whole.tolled_trips),
                   std::move(whole.paid),
                   before->user_cost,
                   {},
                   {},
                   {},
                   {}};
  std::ranges::transform(result.surplus_change, after->user_cost, result.surplus_change.begin(),
                         std::minus());
  if (with_means) {
    set_means(network, *after, result.cost, result.time);
    set_means(network, *before, result.cost_before, result.time_before);
  }
  for (int segment = 0; segment < network.segment_count(); ++segment) {
    share_out(-scored.score.segment_changes[segment].user_cost,
              part_of(network, segment, result.surplus_change),
              part_of(network, segment, whole.cost));
  }
  if (after != before) result.retimed_trips = sum(whole.retimed);
  result.zone_error = zone_errors(network, *before, *after, result.surplus_change);
  std::ranges::transform(result.tolled_trips, result.trips, result.tolled_trips.begin(),
                         std::ranges::min);
  return result;
}

}  // namespace tollsweep
