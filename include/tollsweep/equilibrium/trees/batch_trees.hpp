// The vector kernels: the shortest-path trees of one batch, and what flows on them.
//
// Nodes are taken in the order of their mean distances, and those whose distance falls after their
// turn are soon taken again. Every edge that shortens a route in some lane is logged as a *move*.
// The log, read backwards, carries the flows to the origin in one pass. Many moves lead to no
// destination or are bettered later. The *hauls* are those that do carry flow.
#pragma once

#include <span>
#include <vector>

#include "tollsweep/equilibrium/trees/batch.hpp"
#include "tollsweep/equilibrium/trees/tree_graph.hpp"

namespace tollsweep {

// An edge outside one lane's tree that is nearly as good as the tree's way into its head.
struct NearTie {
  // A cycle and its reverse are one.
  std::uint32_t cycle() const { return std::min(fingerprint, 0 - fingerprint); }

  int step;
  int lane;
  std::uint32_t fingerprint;  // Of the cycle that it closes, with its direction.
  float gap;
  float units;  // Of flow through the head.
};

// A tie with less flow than the least is listed by chance, and is then given that much.
struct TieFilter {
  float window;  // Its gap is below this.
  float least_units;
  float least_tolled_units;  // Where its two routes differ in their number of tolls.
  float leaf_share;          // Of those two, for a tie at a leaf.
};

struct Haul {
  int tail;
  int head;
  int step;
  std::uint32_t lanes;
};

// What one batch's trees need for a while. A day's periods take turns with it, or they would drive
// one another out of the cache.
struct TreeScratch {
  explicit TreeScratch(const Routing& routing);

  // These hold from when trips are sent until the ties are found. The first three are per place.
  std::vector<Counts> pending;
  std::vector<Counts> through;  // Only in the lanes where a haul ends here.
  std::vector<Counts> fingerprint;
  std::vector<Haul> hauls;  // From the last move to the first.

  std::vector<std::uint32_t> used_lanes;
  std::vector<std::uint32_t> hauled_lanes;
  std::vector<std::uint32_t> waiting_lanes;
  std::vector<int> needed_moves;
  std::vector<int> place_of;
  std::vector<int> listed;
  std::vector<int> fallen;
  std::vector<int> heads;
  std::vector<int> stale;
  std::vector<int> wave_of;
};

// What the kernels work on. A node is known here by its *place* in the origin's order, where the
// origin's is 0, and an edge between places is a *step*. So memory is read nearly in sequence.
// Flows are whole numbers of a small unit, and so are conserved exactly.
struct BatchTrees {
  BatchTrees(const TreeGraph& roads, const NoisePool& pool, TreeScratch& shared);

  // `order` is from TreeGraph::order_from, at any costs. Only `destination_nodes` among leaves are
  // reached.
  void set_origin(std::span<const int> order, std::span<const int> destination_nodes);

  // Sets `distance` and the moves. Gives up, and returns false, where nodes must be
  // taken again more than `most_corrections` times.
  bool grow(int most_corrections);

  // Carries `pending` back to the origin, and adds it to `flow` on the way.
  struct Push {
    bool valued;   // Adds flow times `value` to `valued_flow`.
    bool cut;      // Adds that of the lanes where the edge's time is cut off to `cut_flow`.
    bool through;  // Sets `through`.
  };
  void push_flows(Push what);

  // After a push that set `through`. Also sets `last_move`, on the way to the ties and the
  // destinations.
  void find_ties(const TieFilter& filter, std::vector<NearTie>& ties);

  // Per place and lane on the way to a destination, the sum of `edge_value` along its route.
  void sum_along_routes(std::span<const float> edge_value, std::vector<Floats>& sums);
  // Likewise, the least of `values`, which are per destination, over those that it leads to.
  void least_beyond(std::span<const std::int32_t> values, std::vector<Counts>& least);

  const TreeGraph* graph;
  const NoisePool* noise;
  TreeScratch* scratch;
  std::vector<TreeEdge> edges;  // The graph's, for the caller to give costs.

  // The origin. The steps into leaves come last.
  std::vector<TreeEdge> steps;
  std::vector<int> first_step;  // Per place of the order, and one past the last.
  std::vector<int> destinations;
  int step_count = 0;
  int place_count = 0;

  // The batch.
  std::uint32_t key = 1;
  Floats value = {};  // Of time, over the layer's mean.
  Floats per_value = {};
  std::vector<int> move_step;
  std::vector<int> move_lanes;  // One bit each.
  int move_count = 0;
  int haul_count = -1;  // Until they are needed.
  int corrections = 0;

  // Per place.
  std::vector<Floats> distance;
  std::vector<Counts> last_move;  // -1 at the origin.

  // Per edge of the routing. The caller empties them.
  std::vector<LaneSums<std::int32_t>> flow;
  std::vector<LaneSums<float>> valued_flow;
  std::vector<LaneSums<float>> cut_flow;
};

}  // namespace tollsweep
