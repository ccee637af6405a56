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

}  // namespace

Incidence incidence_of(TollProblem& problem, const ScoredDesign& scored) {
  const Network& network = problem.network();
  const std::shared_ptr<const Journeys> before = problem.untolled_journeys(scored.cases);
  std::shared_ptr<const Journeys> after = before;
  if (sum(scored.design.tolls) > 0) {
    Scorer scorer = problem.scorer(scored.cases);
    after = std::make_shared<Journeys>(
        scorer.journeys(scored.design.over_all(scorer.arc_count()), scored.score.load));
  }
  Incidence result{after->trips, after->tolled_trips, after->paid, {}, {}, {}, {}, {}};
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    const auto mean_time = [&](const Journeys& j) {
      return j.trips[pair] > 0 ? j.time[pair] / j.trips[pair] : kMissing;
    };
    result.surplus_change.push_back(before->user_cost[pair] - after->user_cost[pair]);
    result.cost.push_back(after->cost[pair] / network.pairs[pair].trips);
    result.cost_before.push_back(before->cost[pair] / network.pairs[pair].trips);
    result.time.push_back(mean_time(*after));
    result.time_before.push_back(mean_time(*before));
  }
  reconcile(network, scored.score, *after, result);
  std::ranges::transform(result.tolled_trips, result.trips, result.tolled_trips.begin(),
                         std::ranges::min);
  return result;
}

}  // namespace tollsweep
