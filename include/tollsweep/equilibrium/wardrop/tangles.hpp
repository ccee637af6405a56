// The places where one origin's travellers have several equally good ways.
#pragma once

#include "tollsweep/equilibrium/wardrop/renewal.hpp"

namespace tollsweep {

// A *way* is an edge here, or one of the two ends of a pair that has a no-travel option: arriving
// from its destination's state, or staying at home. Both lead to one node past that state.
struct TangleWays {
  explicit TangleWays(const Routing& routing)
      : edges(routing.edge_count()), states(routing.state_count()) {}

  int count() const { return edges + 2 * states; }
  int arrival(int destination) const { return edges + destination; }
  int home(int destination) const { return edges + states + destination; }

  int edges;
  int states;
};

// A *tangle* is a largest set of equally good ways that overlap. All its routes begin at one node,
// and how they are used changes no flow outside it. These are the tangles of several origins.
struct Tangles {
  // Nodes count from 0, where the routes begin. Steps are in the order of their heads, and each
  // head is above its tail.
  struct Step {
    int way;
    int tail;
    int head;
    double flow;
  };

  struct Tangle {
    std::uint64_t key;  // The fingerprint of its ways, in its period.
    int origin;
    int period;
    int begin;  // In `steps`.
    int end;
  };

  std::vector<Tangle> all;
  std::vector<Step> steps;
};

class TangleFinder {
 public:
  // Keeps references to both. A way that carries none of an origin's flow is as good as those that
  // do, if it costs less than `slack` more. No-travel options count `with_homes`.
  TangleFinder(const Roads& roads, const ArcState& state, double slack, bool with_homes);

  // `origin` is how the tangles name the bush.
  void add(int origin, const Bush& bush, Tangles& tangles);

 private:
  static constexpr int kNone = -1;

  struct Node {
    int place;  // These three are of the tree.
    int tail;
    int way;
    int first_rival;
    int owner;  // A rival of its tangle.
    int number;
  };

  // A way into a node besides that of the tree.
  struct Rival {
    int way;
    int tail;
    int head;
    double flow;
    int next = kNone;    // Into the same node.
    int joined = kNone;  // Leads to one rival that stands for the whole tangle.
  };

  void take_layer(int layer);
  void label_nodes(const Bush& bush);
  void list_rivals(const Bush& bush, bool forward_only);
  void list_homes(const Bush& bush);
  void add_rival(Rival rival);
  int tangle_of(int rival);
  bool write(int origin, Tangles& tangles);
  bool write_steps_to(int node, int tangle, std::vector<Tangles::Step>& steps);

  const Roads& roads_;
  const ArcState& state_;
  double slack_;
  bool with_homes_;
  TangleWays ways_;
  OpenBush open_;

  int layer_ = kNone;  // The next two are of this one.
  Vector cost_;
  std::vector<Roads::Edge> merging_;  // Edges in use, into nodes that have several such.

  std::vector<Node> nodes_;
  Vector in_tree_;    // Per state, the cost of its route there.
  Vector made_;       // Per state, the trips that end there.
  Vector side_flow_;  // Per edge.
  std::vector<Rival> rivals_;
  std::vector<int> cycle_;
  int numbered_ = 0;
};

}  // namespace tollsweep
