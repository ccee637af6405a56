// The vector kernels that put one batch's trips on its trees, and count the flows that result.
#pragma once

#include "tollsweep/equilibrium/trees/batch_trees.hpp"
#include "tollsweep/equilibrium/trees/tree_samples.hpp"

namespace tollsweep {

// A no-travel option's perceived cost is not cut off.
struct NoTravelOption {
  std::uint32_t tag;
  float cost;  // Infinite where everybody travels.
  float deviation;
  float charge;
};

// One origin's demand, with an entry for each of its pairs.
struct BatchDemand {
  // Each of these sets the trees' `pending`, and `cost`.
  void send_all(int batch, BatchTrees& trees);
  void send_unless_home_is_better(int batch, BatchTrees& trees);
  void send_elastic(int batch, BatchTrees& trees);  // As `elastic` says.

  // Sets `mean_cost`.
  void average_costs(const BatchTrees& trees);

  std::span<const Arrival> arrivals;
  std::vector<NoTravelOption> options;

  // Of the latest batch.
  Floats cost = {};         // The sum of trips times cost; if elastic, the area under the curve.
  Counts added_units = {};  // By elastic demand.
  std::vector<Floats> home_cost;
  std::vector<float> mean_cost;  // These two have two entries for each pair, one for each half.
  const Demand<float>* elastic = nullptr;

  std::vector<std::int64_t> home_units;  // Summed over batches.
};

// Adds each edge's lanes to its total, and its first half less its second to `contrast`.
// Empties the lanes.
void count_lanes(std::span<LaneSums<std::int32_t>> edges, double unit, double* total,
                 float* contrast);
void count_lanes(std::span<LaneSums<float>> edges, double unit, double* total, float* contrast);

}  // namespace tollsweep
