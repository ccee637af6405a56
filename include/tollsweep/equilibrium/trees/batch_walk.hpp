// Grows some of one kind's batches, and sends their trips. Each thread has a walk of its own.
#pragma once

#include <functional>

#include "tollsweep/equilibrium/trees/batch_demand.hpp"

namespace tollsweep {

struct TreeCosts {
  const Vector& cost;    // Per arc of the network, without tolls.
  const Vector& charge;  // Per layered arc.
};

// The order in which an origin's nodes are taken, and the corrections that it needed when new.
struct NodeOrder {
  std::vector<int> nodes;
  int corrections;
};
using NodeOrders = std::vector<std::shared_ptr<const NodeOrder>>;  // Per LayerOrigin.

// What the walks over one kind share.
struct KindWalk {
  const TreeSamples& samples;
  int layer;  // Its first.
  const TreeCosts& costs;
  std::vector<float>* reference_cost;  // Null while demand is not elastic.
  bool anchors;                        // Whether this walk sets it.
  // An origin's batches may be spread over several walks. All begin from the earlier order, and
  // that with its first batch leaves the next.
  NodeOrders& next_orders;
  NodeOrders orders = next_orders;
};

// A walk's part in one period.
struct PeriodWalk {
  PeriodWalk(const KindWalk& shared, int period, TreeScratch& scratch);

  BatchTrees trees;
  BatchDemand demand;
  std::shared_ptr<const NodeOrder> order;
  std::span<const int> destinations;
  std::vector<Arrival> arrivals;
};

// What a walk does with its batches, which count within their origin. Any of these may be empty.
struct BatchVisitor {
  // Called while the trips of that period are pending. Without it, none are sent.
  std::function<void(const SampledOrigin&, const LayerOrigin&, int batch, bool wanted)>
      after_period = {};
  // Whether the batch is wanted whole: with its distances, and then for `after_batch`.
  std::function<bool(const SampledOrigin&, int batch)> wants = {};
  std::function<void(const SampledOrigin&)> after_batch = {};
  std::function<void(const SampledOrigin&)> after_origin = {};
};

class BatchWalk {
 public:
  explicit BatchWalk(const KindWalk& shared);
  BatchWalk(const BatchWalk&) = delete;

  bool elastic() const { return shared_.reference_cost != nullptr && rule.responds(); }

  // `begin` and `end` count among all origins' batches.
  void run(int begin, int end, const BatchVisitor& visitor);

  DemandRule rule;
  std::vector<PeriodWalk> periods;
  std::vector<Demand<float>> demand;  // Per period, where it is elastic.

 private:
  void enter(const LayerOrigin& member);
  void grow(const SampledOrigin& from, const LayerOrigin& member, int batch);
  void take_batch(const SampledOrigin& from, int batch, const BatchVisitor& visitor);
  void apply_rule(const SampledOrigin& from, int batch);

  const KindWalk& shared_;
  TreeScratch scratch_;
};

// The sum of a batch's lanes, and its first half less its second.
template <typename Lanes>
std::pair<double, double> total_and_contrast(const Lanes& values, const Floats* weights = nullptr) {
  double halves[2] = {};
  for (int lane = 0; lane < kBatchLanes; ++lane) {
    halves[lane / kHalfLanes] +=
        values.lane[lane] * (weights != nullptr ? double{weights->lane[lane]} : 1);
  }
  return {halves[0] + halves[1], halves[0] - halves[1]};
}

}  // namespace tollsweep
