// The sampled travellers. They are fixed by the seed, so every toll meets the same ones, and the
// difference between two equilibria is far more accurate than either.
#pragma once

#include "tollsweep/base/threads.hpp"
#include "tollsweep/equilibrium/demand_rule.hpp"
#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/trees/batch.hpp"
#include "tollsweep/equilibrium/trees/tree_graph.hpp"

#include <memory>

namespace tollsweep {

// What each of an origin's trees carries to one destination.
struct Arrival {
  std::int32_t units;
  std::int32_t remainder;  // The origin's first trees, up to this many, carry one unit more.
  float trips;
};

// The same travellers drive in every period, so that a batch can settle its own choice among them.
struct SampledOrigin {
  int node() const { return day.front().origin.node; }
  std::size_t reference_of(int batch) const {
    return first_reference + std::size_t{2} * pair_count * batch;
  }

  OriginDay day;
  int kind;
  int pair_count;  // In all its periods.
  double weight;   // Its share of the samples.
  int batches;
  int first_batch;              // Among all origins' batches.
  std::size_t first_reference;  // Among all batches' halves and destinations.
  // Where values of time vary, the shares of its travellers between which each batch lies.
  std::shared_ptr<const Vector> cuts = {};
};

struct TreeSamples {
  // `arc_deviation` is over the network's arcs. Origins share about `trees` samples, and each has
  // at least `least_batches`.
  TreeSamples(const Layers& all_layers, Vector arc_deviation, std::uint64_t base_seed, double trees,
              int least_batches = 1);
  // The travellers of a day in one of its periods, whose links begin at `first_link`.
  TreeSamples(const Layers& period, const TreeSamples& day, int first_link);

  // The `trees` with which the sampling error would be this many times what it is.
  double trees_for(double error_ratio) const;

  // These two are for one period.
  double tree_count() const { return double{kBatchLanes} * batch_count; }
  double tree_count_for(double trees) const;  // If that many were asked for.
  std::uint32_t key(const SampledOrigin& from, int batch) const;

  // These two count batches among all origins'.
  int origin_of(int batch) const;
  Parts chunks_of(int kind) const;

  // What the batch's trees carry to each destination. The result may lie in `scratch`.
  std::span<const Arrival> arrivals_of(const SampledOrigin& from, const Origin& origin, int batch,
                                       std::vector<Arrival>& scratch) const;
  // Each lane's value of time over its layer's mean.
  const Floats& values(const SampledOrigin& from, int batch) const;

  const Layers* layers;
  Vector deviation;
  std::uint64_t seed;
  double trees_asked;
  NoisePool noise;
  std::vector<TreeGraph> graphs;  // Per layer.
  std::vector<SampledOrigin> origins;
  int batch_count = 0;
  std::size_t reference_count = 0;
  double trips = 0;
  double mean_deviation = 0;      // These two are of the links in play.
  double relative_deviation = 0;  // The links' deviations over their free-flow times.

  // Flows gather in the lanes over a *chunk* of this many batches, and are then counted.
  int chunk_batches = 1;
  double unit = 1;  // Vehicles.

  std::vector<int> destinations;  // Per pair, like the next.
  std::vector<Arrival> arrivals;
  std::vector<Floats> batch_values;  // Per batch, or a single one where no value of time varies.
};

// The sampling error is estimated from this many groups of chunks, or more with several layers.
// The estimate is then good to about an eighth.
inline constexpr int kNoiseGroups = 32;

}  // namespace tollsweep
