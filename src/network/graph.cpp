#include "tollsweep/network/graph.hpp"

#include <algorithm>

namespace tollsweep {

Graph::Graph(const Network& network, const std::vector<int>& banned)
    : first_edge(network.node_count() + 1), through(network.through) {
  std::vector<bool> usable(network.links.size());
  for (int link = 0; link < network.link_count(); ++link) usable[link] = network.links[link].open();
  for (const int link : banned) usable[link] = false;
  for (int index = 0; index < network.link_count(); ++index) {
    tail.push_back(network.links[index].from);
    if (usable[index]) ++first_edge[tail.back() + 1];
  }
  std::partial_sum(first_edge.begin(), first_edge.end(), first_edge.begin());
  edges.resize(first_edge.back());
  std::vector<int> next = first_edge;
  for (int index = 0; index < network.link_count(); ++index) {
    if (usable[index]) edges[next[tail[index]]++] = {network.links[index].to, index};
  }
}

void NodeQueue::lift(int position, Label label) {
  while (position > 0) {
    const int parent = (position - 1) / 4;
    if (heap_[parent].distance <= label.distance) break;
    heap_[position] = heap_[parent];
    position_[heap_[position].node] = position;
    position = parent;
  }
  heap_[position] = label;
  position_[label.node] = position;
}

NodeQueue::Label NodeQueue::pop() {
  const Label top = heap_.front();
  const Label last = heap_.back();
  heap_.pop_back();
  position_[top.node] = -1;
  const int size = size_of(heap_);
  if (size == 0) return top;
  int position = 0;
  for (int first = 1; first < size; first = 4 * position + 1) {
    int least = first;
    for (int child = first + 1; child < std::min(first + 4, size); ++child) {
      least = heap_[child].distance < heap_[least].distance ? child : least;
    }
    heap_[position] = heap_[least];
    position_[heap_[position].node] = position;
    position = least;
  }
  lift(position, last);
  return top;
}

void ShortestPathTree::grow(int origin, std::span<const double> cost) {
  distance_.assign(graph_->node_count(), kInfinity);
  last_link_.assign(graph_->node_count(), -1);
  order_.clear();
  distance_[origin] = 0;
  queue_.offer({0, origin});
  while (!queue_.empty()) {
    const NodeQueue::Label label = queue_.pop();
    order_.push_back(label.node);
    for (const auto [head, link] : graph_->leaving(label.node)) {
      const double distance = label.distance + cost[link];
      if (!(distance < distance_[head])) continue;
      distance_[head] = distance;
      last_link_[head] = link;
      if (graph_->through[head] != 0) queue_.offer({distance, head});
    }
  }
}

void ShortestPathTree::append_route(int node, std::vector<int>& links) const {
  const auto start = std::ssize(links);
  for (; last_link_[node] >= 0; node = graph_->tail[last_link_[node]]) {
    links.push_back(last_link_[node]);
  }
  std::reverse(links.begin() + start, links.end());
}

Vector free_flow_trip_times(const Network& network, const std::vector<int>& closed) {
  Vector link_time;
  for (const Link& link : network.links) link_time.push_back(link.free_flow_time);
  for (const int link : closed) link_time[link] = kInfinity;
  Vector trip_time(network.pairs.size());
  const std::vector<Origin> origins = origins_of(network);
  for (int user_class = 0; user_class < size_of(network.classes); ++user_class) {
    const Graph graph(network, network.classes[user_class].banned);
    ShortestPathTree tree(graph);
    for (const Origin& origin : origins) {
      if (network.pairs[origin.begin].user_class != user_class) continue;
      tree.grow(origin.node, link_time);
      for (int pair = origin.begin; pair < origin.end; ++pair) {
        trip_time[pair] = tree.distance(network.pairs[pair].destination);
      }
    }
  }
  return trip_time;
}

}  // namespace tollsweep
