#include "tollsweep/equilibrium/trees/probes.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/trees/survey_samples.hpp"
#include "tollsweep/equilibrium/trees/tree_model.hpp"

namespace tollsweep {
namespace {

// At Wardrop's equilibrium many routes cost the same. So small an error shares the trips among
// them, and among no others.
constexpr double kTieBreakingAlpha = 1e-8;

Network probed_network(Network network, std::vector<OdPair> pairs) {
  network.pairs = std::move(pairs);
  network.no_travel_ids.clear();
  for (UserClass& users : network.classes) users.elasticity = users.retiming = 0;
  const Vector time = free_flow_trip_times(network);
  int kept = 0;
  for (int pair = 0; pair < size_of(time); ++pair) {
    if (time[pair] < kInfinity) network.pairs[kept++] = network.pairs[pair];
  }
  network.pairs.resize(kept);
  return network;
}

}  // namespace

Journeys probe_journeys(const SolvedTraffic& traffic, std::vector<OdPair>& pairs) {
  const Network network = probed_network(traffic.layers.network(), std::move(pairs));
  pairs = network.pairs;
  if (pairs.empty()) return Journeys();
  const Layers layers = Layers(network, 1).under(traffic.tariff, traffic.layers.rule());
  Vector deviation = deviations_of(traffic.layers, traffic.options.variance,
                                   std::max(traffic.alpha, kTieBreakingAlpha));
  const int batches =
      traffic.alpha > 0 ? survey_batches(network, Detail::kPairs) : exact_survey_batches(network);
  TreeLoader loader(std::make_shared<TreeSamples>(layers, std::move(deviation),
                                                  traffic.options.seed, 0, batches));
  const Meters meters(layers, traffic.times, traffic.load, traffic.tariff, traffic.toll,
                      Detail::kPairs);
  Vector cost = meters.time;
  for (int link = 0; link < size_of(cost); ++link) cost[link] += traffic.times.fixed_cost(link);
  return loader.journeys({cost, layers.charges(traffic.tariff, traffic.toll)}, Vector(cost.size()),
                         Block(cost.size()), meters);
}

}  // namespace tollsweep
