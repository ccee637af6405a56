// The open edges of a routing as a forward star, and shortest-path trees on it. Its nodes are the
// routing's states.
#pragma once

#include <span>
#include <vector>

#include "tollsweep/network/routing.hpp"

namespace tollsweep {

struct Graph {
  struct Exit {
    int head;
    int edge;
  };

  // The edges of `banned` roads are left out too, and so are those that charge a cap unless
  // `with_cap`.
  Graph(const Network& network, const Routing& routing, const std::vector<int>& banned = {},
        bool with_cap = true);

  int node_count() const { return size_of(through); }
  std::span<const Exit> leaving(int node) const {
    return {exits.data() + first_exit[node], exits.data() + first_exit[node + 1]};
  }

  std::vector<int> first_exit;
  std::vector<Exit> exits;
  std::vector<int> tail;  // Per edge.
  std::vector<std::uint8_t> through;
};

// Nodes by their distances, in a heap with four children to a parent.
class NodeQueue {
 public:
  struct Label {
    double distance;
    int node;
  };

  explicit NodeQueue(int node_count) : position_(node_count, -1) {}

  bool empty() const { return heap_.empty(); }

  // Adds the node, or lowers its distance.
  void offer(Label label) {
    if (position_[label.node] < 0) {
      position_[label.node] = size_of(heap_);
      heap_.emplace_back();
    }
    lift(position_[label.node], label);
  }

  Label pop();

 private:
  void lift(int position, Label label);

  std::vector<Label> heap_;
  std::vector<int> position_;
};

// Dijkstra's method. No path passes through a node that is not a through node.
class ShortestPathTree {
 public:
  explicit ShortestPathTree(const Graph& graph) : graph_(&graph), queue_(graph.node_count()) {}

  // `cost` is per edge and not negative.
  void grow(int origin, std::span<const double> cost);

  // Infinite where there is no route.
  double distance(int node) const { return distance_[node]; }

  // The reached nodes that a route may leave, nearest first.
  const std::vector<int>& order() const { return order_; }

  // Appends the edges of the route to `node`, in travel order.
  void append_route(int node, std::vector<int>& edges) const;

 private:
  const Graph* graph_;
  Vector distance_;
  std::vector<int> last_edge_;
  std::vector<int> order_;
  NodeQueue queue_;
};

// The same between the network's own nodes, with its turn rules.
class FastestRoutes {
 public:
  // Keeps a reference to the routing.
  FastestRoutes(const Network& network, const Routing& routing, std::span<const double> link_time,
                const std::vector<int>& banned = {})
      : routing_(routing), graph_(network, routing, banned), time_(routing.edge_times(link_time)) {}
  FastestRoutes(const FastestRoutes&) = delete;

  void start_at(int origin) { tree_.grow(routing_.start[origin], time_); }
  double time_to(int destination) const { return tree_.distance(routing_.end[destination]); }
  std::vector<int> links_to(int destination) const;

 private:
  const Routing& routing_;
  Graph graph_;
  Vector time_;
  ShortestPathTree tree_{graph_};
};

Vector free_flow_times(const Network& network);

// Each pair's least route time at zero flow; infinite where it has no route that avoids the
// `closed` links.
Vector free_flow_trip_times(const Network& network, const std::vector<int>& closed = {});

}  // namespace tollsweep
