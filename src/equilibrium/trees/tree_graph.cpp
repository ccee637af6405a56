#include "tollsweep/equilibrium/trees/tree_graph.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

std::vector<std::uint8_t> find_leaves(const Graph& graph) {
  constexpr int kNone = -1;
  constexpr int kSeveral = -2;
  std::vector<int> neighbour(graph.node_count(), kNone);
  const auto meet = [&](int node, int other) {
    neighbour[node] = neighbour[node] == kNone || neighbour[node] == other ? other : kSeveral;
  };
  for (const auto [head, edge] : graph.exits) {
    meet(head, graph.tail[edge]);
    meet(graph.tail[edge], head);
  }
  std::vector<std::uint8_t> is_leaf(graph.node_count());
  for (int node = 0; node < graph.node_count(); ++node) {
    is_leaf[node] = graph.through[node] == 0 || neighbour[node] != kSeveral ? 1 : 0;
  }
  return is_leaf;
}

}  // namespace

TreeGraph::TreeGraph(const Layers& layers, int segment, std::uint64_t seed)
    : graph_(layers.graph_of(segment)),
      is_leaf_(find_leaves(graph_)),
      first_leaving_(node_count() + 1),
      first_entering_(node_count() + 1) {
  for (const auto [head, edge] : graph_.exits) {
    const int tail = graph_.tail[edge];
    const int link = layers.routing().link[edge];
    const std::uint64_t tag =
        link == Routing::kNone ? hash_of(seed, link, edge) : hash_of(seed, link);
    edges_.push_back({tail, head, edge, static_cast<std::uint32_t>(tag),
                      tree_cost(layers.routing().penalty[edge])});
    ++(is_leaf_[head] != 0 ? first_entering_[head + 1] : first_leaving_[tail + 1]);
  }
  std::ranges::stable_sort(edges_, {}, [&](const TreeEdge& edge) {
    return is_leaf_[edge.head] != 0 ? node_count() + edge.head : edge.tail;
  });
  std::partial_sum(first_leaving_.begin(), first_leaving_.end(), first_leaving_.begin());
  first_entering_[0] = first_leaving_.back();
  std::partial_sum(first_entering_.begin(), first_entering_.end(), first_entering_.begin());
}

std::vector<int> TreeGraph::order_from(int origin, std::span<const TreeEdge> costed_edges) const {
  Vector cost(graph_.tail.size());
  for (const TreeEdge& edge : costed_edges) cost[edge.edge] = double{edge.time} + edge.charge;
  ShortestPathTree tree(graph_);
  tree.grow(origin, cost);
  std::vector<int> order = tree.order();
  std::erase_if(order, [&](int node) { return is_leaf_[node] != 0 && node != origin; });
  order.shrink_to_fit();
  return order;
}

}  // namespace tollsweep
