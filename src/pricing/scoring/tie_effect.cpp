#include "tollsweep/pricing/scoring/tie_effect.hpp"

#include <algorithm>

#include "tollsweep/pricing/scoring/scorer.hpp"

namespace tollsweep {
namespace {

// Only then can both be torn between two routes that differ in what they cost.
bool two_layers_feel_tolls_alike(const Layers& layers, const Tariff& tariff) {
  constexpr double kAlike = 1e-4;
  std::vector<std::pair<double, int>> feelings;
  for (int layer = 0; layer < layers.size(); ++layer) {
    const int users = layers[layer].user_class;
    feelings.emplace_back(tariff.multiplier_of(layers.network(), users) / layers[layer].value,
                          users);
  }
  std::ranges::sort(feelings);
  return std::ranges::adjacent_find(feelings, [](const auto& less, const auto& more) {
           return less.second != more.second && less.first >= (1 - kAlike) * more.first;
         }) != feelings.end();
}

}  // namespace

// Routes that are tied for two layers commonly have the same time and the same tolls, and differ
// only in their links and their length.
TieEffect effect_of_ties(const Layers& layers, const Terms& terms) {
  const Network& network = layers.network();
  if (layers.kind_count() == 1) return TieEffect::kNone;
  const bool times_differ =
      std::ranges::any_of(network.links, [](const Link& link) { return link.fixed_cost != 0; });
  if (times_differ && !terms.objective.welfare) return TieEffect::kOnObjective;
  if (network.classes.size() == 1) return TieEffect::kNone;
  const auto classes_differ = [&](auto value_of) {
    for (int users = 1; users < size_of(network.classes); ++users) {
      if (value_of(users) != value_of(0)) return true;
    }
    return false;
  };
  const auto pce_of = [&](int users) { return network.classes[users].pce; };
  const auto external_of = [&](int users) { return network.external_costs[users] / pce_of(users); };
  const bool bounds_time =
      std::ranges::count(terms.brief.requirements, Measure::kTravelTime, &Requirement::measure) > 0;
  if (layers.has_no_travel() || (times_differ && bounds_time) ||
      terms.brief.collection.per_payment > 0 ||
      (!network.external_costs.empty() && classes_differ(external_of)) ||
      two_layers_feel_tolls_alike(layers, terms.tariff) ||
      (has_own_tolls(network) && two_layers_feel_tolls_alike(layers, {})))
    return TieEffect::kOnObjective;
  return times_differ || classes_differ(pce_of) ? TieEffect::kOnAccounts : TieEffect::kNone;
}

}  // namespace tollsweep
