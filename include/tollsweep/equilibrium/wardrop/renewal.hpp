// One round of shortest paths. It drops each bush's empty side edges, adds those of its shortest
// routes, and measures how far the flows are from equilibrium.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/demand_rule.hpp"
#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/bush.hpp"
#include "tollsweep/network/bucket_queue.hpp"
#include "tollsweep/network/graph.hpp"

namespace tollsweep {

// What all bushes of a network share.
struct Roads {
  struct Edge {
    int tail;
    int head;
    int edge;
  };

  explicit Roads(const Layers& layers);
  std::vector<Graph> graphs;                     // Per segment, like the next.
  std::vector<std::vector<Edge>> through_edges;  // Those that leave a through node.
};

// Sums over one origin's trips, in pce.
struct Gap {
  double excess = 0;  // The cost above each pair's least, and that of trips too many or too few.
  double total = 0;
  double user_cost = 0;
};

class Renewal {
 public:
  // Keeps references to both.
  Renewal(const Roads& roads, const ArcState& state);

  // Sets `distance`.
  void search(const Bush& from);

  // Puts the trips of an empty bush on the shortest routes. It must then be tidied.
  void plant(Bush& bush);

  // The gap leaves out demand that responds.
  Gap renew(std::shared_ptr<Bush>& own);

  // Of the latest origin.
  double distance(int node) const { return distance_[node]; }
  // Per pair of that bush, the cost of its best route or of staying at home.
  const Vector& least_costs(const Bush& from);

 private:
  void take_costs(int layer);
  void follow_bush(const Bush& from);
  Gap gap_of(const Bush& from);
  bool list_sides(const Bush& from);
  bool list_unused(const Bush& from);
  void append_unused(int node);

  const Roads& roads_;
  const ArcState& state_;
  std::span<const EdgeEnds> ends_;
  BucketQueue queue_;
  int layer_ = -1;  // These two are of the costs in hand.
  std::uint64_t version_ = 0;
  Vector cost_;

  // Per node.
  Vector in_tree_;  // The cost of its route there.
  Vector distance_;
  std::vector<int> best_edge_;
  std::vector<std::uint8_t> listed_;

  Vector least_cost_;  // Per pair.

  std::vector<int> unused_;  // These two are of the next bush.
  std::vector<Bush::Side> sides_;
};

// The same for an origin's whole day, whose demand follows the costs of all its periods.
class DayRenewal {
 public:
  // Keeps references to all three.
  DayRenewal(const Roads& roads, const ArcState& state, std::vector<std::shared_ptr<Bush>>& bushes);

  Renewal& of(const LayerOrigin& member) { return periods_[member.period]; }

  // Sets the entries of `gaps`, which is per origin.
  void renew(OriginDay day, std::span<Gap> gaps);

  // Per period, at the costs of its latest search. Where demand is fixed, it has only the costs and
  // the user costs.
  std::span<const Demand<double>> demand(OriginDay day);

 private:
  const Layers& layers_;
  std::vector<std::shared_ptr<Bush>>& bushes_;
  std::vector<Renewal> periods_;
  std::vector<Demand<double>> demand_;
};

}  // namespace tollsweep
