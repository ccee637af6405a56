// One layer's roads, laid out for growing many trees.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tollsweep/network/graph.hpp"

namespace tollsweep {

// A traveller perceives an edge's cost as max(0, time + deviation * error) + charge / value, where
// `value` is their value of time over their layer's mean. So a toll is always felt in full.
struct alignas(32) TreeEdge {
  int tail;
  int head;
  int link;
  std::uint32_t tag;  // Picks the link's errors.
  float deviation;
  float time = 0;  // With the link's fixed cost.
  float charge = 0;

  // A route's fingerprint is the wrapping sum of these. Its low bits count the tolled edges.
  static constexpr std::int32_t kTollCount = 0xF;
  std::int32_t print() const {
    return (static_cast<std::int32_t>(tag) & ~kTollCount) | static_cast<std::int32_t>(charge > 0);
  }
};

// A *leaf* is a node that no route passes through, as a zone or a dead end is. Edges into leaves
// are relaxed once, after the rest.
class TreeGraph {
 public:
  TreeGraph(const Network& network, const std::vector<int>& banned, std::uint64_t seed);

  int node_count() const { return size_of(is_leaf_); }
  int link_count() const { return size_of(graph_.tail); }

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
