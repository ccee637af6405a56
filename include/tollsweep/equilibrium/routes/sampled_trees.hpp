// Shortest-path trees under random link costs, sixteen at a time in vector lanes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/equilibrium/routes/route_set.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {

inline constexpr int kSamplesPerBatch = 16;

// The state of one node in each sample of a batch.
struct alignas(64) SampledNode {
  float distance[kSamplesPerBatch];
  std::uint32_t fingerprint[kSamplesPerBatch];
  std::int32_t last_edge[kSamplesPerBatch];
};

// One bit for each sample, set where its winner is none of the `known` fingerprints.
unsigned samples_outside(std::span<const std::uint32_t, kSamplesPerBatch> winners,
                         std::span<const std::uint32_t> known);

// Perceived link costs are normal, cut off at zero. A sample depends only on the seed, the origin
// and its batch number, so it can be drawn again, and the same errors serve every cost level.
struct PerceptionErrors {
  // `arc_deviation` is the standard deviation of each arc's perceived cost.
  PerceptionErrors(const Network& roads, const Routing& ways, const Vector& arc_deviation,
                   std::uint64_t base_seed);

  const Network* network;
  const Routing* routing;
  Graph graph;
  std::uint64_t seed;
  std::vector<float> deviation;  // Per edge and no-travel option, like the next.
  std::vector<std::uint32_t> tag;
  std::vector<int> place;    // Per edge, that of its link's errors.
  std::vector<float> noise;  // Each batch reads these standard normals from its own offset.
};

// Each thread has its own.
class SampledTrees {
 public:
  // Keeps a reference to the errors.
  SampledTrees(const PerceptionErrors& errors, const Vector& arc_cost);

  void set_origin(int node);
  void grow(int batch);

  // For a pair of the current origin, the fingerprint of the best route or no-travel option in
  // each sample of the current batch.
  std::span<const std::uint32_t, kSamplesPerBatch> best(int pair);

  // The best real route to the pair's destination in one sample of the current batch.
  Route route(int pair, int sample) const;

 private:
  const PerceptionErrors& errors_;
  ShortestPathTree mean_tree_;
  Vector cost_;
  std::vector<float> mean_;
  std::vector<SampledNode> nodes_;
  std::vector<std::uint8_t> stale_;
  std::vector<int> reached_;
  int origin_ = 0;
  std::uint64_t batch_seed_ = 0;
  std::uint32_t best_[kSamplesPerBatch] = {};
};

}  // namespace tollsweep
