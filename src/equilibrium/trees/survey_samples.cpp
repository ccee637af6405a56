#include "tollsweep/equilibrium/trees/survey_samples.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

// The least batches of an origin. Each gives one draw of its error, and with elastic demand it
// holds only two values of time.
constexpr int kLeastBatches = 2;
constexpr int kLeastIfValuesVary = 8;
// A small network gets more, within this many trees times links and pairs, and this many batches.
constexpr double kCheapSurvey = 1e7;
constexpr int kMostBatches = 256;

}  // namespace

TreeLoader survey_loader(const TreeLoader& loader, const TreeCosts& untolled) {
  const TreeSamples& samples = loader.samples();
  const Network& network = samples.layers->network();
  const double work = kBatchLanes * (1.0 * size_of(samples.origins) * network.link_count() +
                                     size_of(network.pairs));
  const int least = std::max(values_of_time_vary(network) ? kLeastIfValuesVary : kLeastBatches,
                             static_cast<int>(std::min<double>(kMostBatches, kCheapSurvey / work)));
  if (std::ranges::all_of(samples.origins, [&](auto& from) { return from.batches >= least; }))
    return loader;
  TreeLoader survey = loader;
  survey.resample(std::make_shared<TreeSamples>(*samples.layers, samples.deviation, samples.seed,
                                                samples.trees_asked, least));
  if (samples.layers->has_elasticity()) survey.anchor_demand(untolled);
  return survey;
}

}  // namespace tollsweep
