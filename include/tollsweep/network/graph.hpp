// The open links as a forward star, and shortest-path trees on it.
#pragma once

#include <span>
#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct Graph {
  struct Edge {
    int head;
    int link;
  };

  // `banned` links are left out too.
  explicit Graph(const Network& network, const std::vector<int>& banned = {});

  int node_count() const { return size_of(through); }
  std::span<const Edge> leaving(int node) const {
    return {edges.data() + first_edge[node], edges.data() + first_edge[node + 1]};
  }

  std::vector<int> first_edge;
  std::vector<Edge> edges;
  std::vector<int> tail;  // Per link.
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

  // `cost` is per link and not negative.
  void grow(int origin, std::span<const double> cost);

  // Infinite where there is no route.
  double distance(int node) const { return distance_[node]; }

  // The reached nodes that a route may leave, nearest first.
  const std::vector<int>& order() const { return order_; }

  // Appends the links of the route to `node`, in travel order.
  void append_route(int node, std::vector<int>& links) const;

 private:
  const Graph* graph_;
  Vector distance_;
  std::vector<int> last_link_;
  std::vector<int> order_;
  NodeQueue queue_;
};

// Each pair's least route time at zero flow; infinite where it has no route that avoids `closed`.
Vector free_flow_trip_times(const Network& network, const std::vector<int>& closed = {});

}  // namespace tollsweep
