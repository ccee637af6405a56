#include "tollsweep/equilibrium/trees/survey_samples.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

struct SurveyEffort {
  // Each batch gives one draw of an origin's error, and with elastic demand it holds only two
  // values of time.
  int least;
  int least_if_values_vary;
  // A small network gets more, within this many trees times links and pairs, and this many batches.
  double cheap;
  int most;
};

constexpr SurveyEffort kForZones = {2, 8, 1e7, 256};
// The share of one pair that pays a toll is then within 3 points, and on a city within about 1.
constexpr SurveyEffort kForPairs = {8, 16, 3e9, 1024};
// Any sharing of a tie is as right as another, so it is not worth much.
constexpr SurveyEffort kForTies = {1, 16, 1e7, 1024};

int batches_for(const Network& network, const SurveyEffort& effort) {
  const double work = kBatchLanes * (1.0 * size_of(origins_of(network)) * network.road_count() +
                                     size_of(network.pairs));
  return std::max(values_of_time_vary(network) ? effort.least_if_values_vary : effort.least,
                  static_cast<int>(std::min<double>(effort.most, effort.cheap / work)));
}

}  // namespace

int survey_batches(const Network& network, Detail detail) {
  return batches_for(network, detail == Detail::kZones ? kForZones : kForPairs);
}

int exact_survey_batches(const Network& network) { return batches_for(network, kForTies); }

TreeLoader survey_loader(const TreeLoader& loader, Detail detail) {
  const TreeSamples& samples = loader.samples();
  const int least = survey_batches(samples.layers->network(), detail);
  if (std::ranges::all_of(samples.origins, [&](auto& from) { return from.batches >= least; }))
    return loader;
  TreeLoader survey = loader;
  survey.resample(std::make_shared<TreeSamples>(*samples.layers, samples.deviation, samples.seed,
                                                samples.trees_asked, least));
  if (samples.layers->demand_responds()) survey.anchor_demand();
  return survey;
}

}  // namespace tollsweep
