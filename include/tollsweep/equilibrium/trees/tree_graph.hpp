// One layer's roads, laid out for growing many trees.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/equilibrium/trees/batch.hpp"

namespace tollsweep {

inline constexpr double kLargestTreeCost = 1e30;  // Sums along a route must stay within a float.

inline float tree_cost(double cost) { return static_cast<float>(std::min(cost, kLargestTreeCost)); }

// Whether some traveller's error could take a link's cost below zero.
inline bool may_be_cut_off(double cost, double deviation) {
  return cost < NoisePool::kBeyondAny * deviation;
}

// A traveller perceives an edge's cost as max(penalty, time + deviation * error) + charge / value,
// where `value` is their value of time over their layer's mean. So tolls and penalties are felt in
// full.
struct alignas(32) TreeEdge {
  int tail;
  int head;
  int edge;           // Of the routing.
  std::uint32_t tag;  // Picks the road's errors.
  float penalty;
  float deviation = 0;
  float time = 0;  // With the link's fixed cost and the penalty.
  float charge = 0;

  // A route's fingerprint is the wrapping sum of these. Its low bits count the tolled edges.
  static constexpr std::int32_t kTollCount = 0xF;
  std::int32_t print() const {
    const std::uint32_t own = tag ^ static_cast<std::uint32_t>(edge) * 0x9E3779B1U;
    return (static_cast<std::int32_t>(own) & ~kTollCount) | static_cast<std::int32_t>(charge > 0);
  }
};

// A *leaf* is a node that no route passes through, as a zone or a dead end is. Edges into leaves
// are relaxed once, after the rest.
class TreeGraph {
 public:
  TreeGraph(const Layers& layers, int segment, std::uint64_t seed);

  int node_count() const { return size_of(is_leaf_); }
  int edge_count() const { return size_of(graph_.tail); }

  // Those between other nodes by their tails, then those into leaves by their heads. The caller
  // fills in their costs.
  const std::vector<TreeEdge>& edges() const { return edges_; }

  // Where a node's edges to nodes that are not leaves begin; they end where the next node's do.
  const std::vector<int>& first_leaving() const { return first_leaving_; }

  // Likewise the edges into a leaf.
  const std::vector<int>& first_entering() const { return first_entering_; }

  // The origin, and the nodes beyond it that are not leaves, nearest first.
  std::vector<int> order_from(int origin, std::span<const TreeEdge> costed_edges) const;

 private:
  Graph graph_;
  std::vector<std::uint8_t> is_leaf_;
  std::vector<TreeEdge> edges_;
  std::vector<int> first_leaving_;
  std::vector<int> first_entering_;
};

}  // namespace tollsweep
