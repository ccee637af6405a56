#include "tollsweep/pricing/incidence.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// Makes `parts` add up to `total`, where that is known.
void share_out(double total, std::span<double> parts, std::span<const double> weights) {
  double weight = 0;
  for (const double each : weights) weight += std::abs(each);
  const double rest = total - sum(parts);
  if (std::isnan(rest) || weight == 0) return;
  for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += rest * std::abs(weights[i]) / weight;
}

void reconcile(const Network& network, const Score& score, const Journeys& after,
               Incidence& result) {
  for (int users = 0; users < size_of(network.classes); ++users) {
    const auto [begin, end] = pairs_of_class(network, users);
    const auto part = [first = begin, count = end - begin](auto& per_pair) {
      return std::span(per_pair).subspan(first, count);
    };
    share_out(score.classes[users].trips, part(result.trips), part(after.trips));
    share_out(score.classes[users].revenue, part(result.tolls_paid),
              part(sum(part(after.paid)) > 0 ? after.paid : after.trips));
    share_out(-score.class_changes[users].user_cost, part(result.surplus_change), part(after.cost));
  }
}

// What reconciling moved an origin by is an error of the totals, and counts too.
Vector zone_errors(const Network& network, const Journeys& before, const Journeys& after,
                   const Vector& reconciled) {
  Vector errors;
  const std::vector<Origin> origins = origins_of(network);
  for (int index = 0; index < size_of(after.origin_noise); ++index) {
    double moved = 0;
    for (int pair = origins[index].begin; pair < origins[index].end; ++pair) {
      moved += reconciled[pair] - (before.user_cost[pair] - after.user_cost[pair]);
    }
    double variance = moved * moved;
    for (int part = 0; part < size_of(after.origin_noise[index]); ++part) {
      variance += std::pow(after.origin_noise[index][part] - before.origin_noise[index][part], 2);
    }
    errors.push_back(std::sqrt(variance));
  }
  return errors;
}

void set_means(const Network& network, const Journeys& journeys, Vector& cost, Vector& time) {
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    cost.push_back(journeys.cost[pair] / network.pairs[pair].trips);
    time.push_back(journeys.trips[pair] > 0 ? journeys.time[pair] / journeys.trips[pair]
                                            : kMissing);
  }
}

}  // namespace

Incidence incidence_of(TollProblem& problem, const ScoredDesign& scored, bool with_means) {
  const Network& network = problem.network();
  Scorer& scorer = *scored.scorer;
  std::shared_ptr<const Journeys> after;
  if (sum(scored.design.tolls) > 0) {
    after = std::make_shared<Journeys>(
        scorer.journeys(scored.design.over_all(scorer.arc_count()), scored.score.load));
  }
  const std::shared_ptr<const Journeys> before = problem.untolled_journeys(scorer);
  if (!after) after = before;
  Incidence result{
      after->trips, after->tolled_trips, after->paid, before->user_cost, {}, {}, {}, {}};
  std::ranges::transform(result.surplus_change, after->user_cost, result.surplus_change.begin(),
                         std::minus());
  if (with_means) {
    set_means(network, *after, result.cost, result.time);
    set_means(network, *before, result.cost_before, result.time_before);
  }
  reconcile(network, scored.score, *after, result);
  result.zone_error = zone_errors(network, *before, *after, result.surplus_change);
  std::ranges::transform(result.tolled_trips, result.trips, result.tolled_trips.begin(),
                         std::ranges::min);
  return result;
}

}  // namespace tollsweep
