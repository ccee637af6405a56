// The loading by sampled trees: flows at given costs, their sampling noise and their response.
#pragma once

#include <memory>
#include <optional>

#include "tollsweep/equilibrium/journeys.hpp"
#include "tollsweep/equilibrium/route_shares.hpp"
#include "tollsweep/equilibrium/trees/batch_walk.hpp"
#include "tollsweep/equilibrium/trees/response.hpp"

namespace tollsweep {

// Over one group of a layer's batches, the first halves less the second. Summed over all groups
// with a random sign for each `part`, these are distributed as the loading's sampling error is.
struct NoiseGroup {
  int layer;
  int part;                 // The periods of a kind share it, as they do their travellers.
  std::vector<float> flow;  // Per edge, like the next.
  std::vector<float> valued_flow = {};
  double user_cost = 0;
};

// *Valued* amounts count each traveller by their value of time over their layer's mean.
struct TreeLoading {
  Vector flow;  // Per layered arc, like the next two.
  Vector valued_flow;
  Vector felt_flow;           // The valued flow of those whose perceived time is not cut off.
  Vector trips;               // Per layer, like the next.
  Vector user_cost;           // Valued.
  double perceived_cost = 0;  // In pce, and not valued.
  std::vector<NoiseGroup> noise;
  Response response;
};

// A copy is cheap, and goes its own way.
class TreeLoader {
 public:
  explicit TreeLoader(std::shared_ptr<const TreeSamples> samples);

  const TreeSamples& samples() const { return *samples_; }

  // The new samples must be of the same layers.
  void resample(std::shared_ptr<const TreeSamples> samples) { samples_ = std::move(samples); }

  TreeLoading load(const TreeCosts& costs, std::optional<ResponseOptions> response);

  // The routes are those at `costs`. Their costs then rise by `rise`, which is per link.
  // `time_noise` is from TreePoint.
  Journeys journeys(const TreeCosts& costs, const Vector& rise, const Block& time_noise,
                    const Meters& meters);

  // Sets those of every origin.
  void find_shares(const TreeCosts& costs, RouteShares& shares);

  // From now on demand is elastic, and is that of the table at the costs of the next loading or
  // journeys.
  void anchor_demand();
  bool awaits_anchor() const { return anchors_; }
  // The same at these costs, for half the work of a loading.
  void anchor_demand(const TreeCosts& costs);

 private:
  KindWalk walk_over(int kind, const TreeCosts& costs) {
    return {*samples_, kind * samples_->layers->period_count(),
            costs,     reference_cost_.get(),
            anchors_,  orders_};
  }

  std::shared_ptr<const TreeSamples> samples_;
  NodeOrders orders_;
  std::shared_ptr<std::vector<float>> reference_cost_;  // Fixed once it is set.
  bool anchors_ = false;
  std::size_t entry_count_ = 0;  // Of the latest response.
};

}  // namespace tollsweep
