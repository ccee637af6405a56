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

// Dijkstra's method. No path passes through a node that is not a through node.
class ShortestPathTree {
 public:
  explicit ShortestPathTree(const Graph& graph) : graph_(&graph) {}

  // `cost` is per link and not negative.
  void grow(int origin, std::span<const double> cost);

  // Infinite where there is no route.
  double distance(int node) const { return distance_[node]; }

  // The reached nodes that a route may leave, nearest first.
  const std::vector<int>& order() const { return order_; }

  // Appends the links of the route to `node`, in travel order.
  void append_route(int node, std::vector<int>& links) const;

 private:
  struct Label {
    double distance;
    int node;
  };

  void lift(int position, Label label);
  Label pop();

  const Graph* graph_;
  Vector distance_;
  std::vector<int> last_link_;
  std::vector<int> order_;
  std::vector<Label> heap_;  // Four children to a node.
  std::vector<int> position_;
};

// Each pair's least route time at zero flow; infinite where it has no route.
Vector free_flow_trip_times(const Network& network);

}  // namespace tollsweep
