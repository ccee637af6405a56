#include "tollsweep/network/graph.hpp"

#include <algorithm>

namespace tollsweep {

Graph::Graph(const Network& network, const Routing& routing, const std::vector<int>& banned,
             bool with_cap)
    : first_exit(routing.state_count() + 1), through(routing.through) {
  std::vector<bool> open(network.road_count());
  for (int road = 0; road < size_of(open); ++road)
    open[road] = network.links[routing.first_link + road].open();
  for (const int link : banned) open[link] = false;
  const auto usable = [&](int edge) {
    return (routing.link[edge] == Routing::kNone ||
            open[routing.link[edge] - routing.first_link]) &&
           (with_cap || routing.fare[edge] != Routing::Fare::kCap);
  };
  for (int edge = 0; edge < routing.edge_count(); ++edge) {
    tail.push_back(routing.ends[edge].tail);
    if (usable(edge)) ++first_exit[tail.back() + 1];
  }
  std::partial_sum(first_exit.begin(), first_exit.end(), first_exit.begin());
  exits.resize(first_exit.back());
  std::vector<int> next = first_exit;
  for (int edge = 0; edge < routing.edge_count(); ++edge) {
    if (usable(edge)) exits[next[tail[edge]]++] = {routing.ends[edge].head, edge};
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
  last_edge_.assign(graph_->node_count(), -1);
  order_.clear();
  distance_[origin] = 0;
  queue_.offer({0, origin});
  while (!queue_.empty()) {
    const NodeQueue::Label label = queue_.pop();
    order_.push_back(label.node);
    for (const auto [head, edge] : graph_->leaving(label.node)) {
      const double distance = label.distance + cost[edge];
      if (!(distance < distance_[head])) continue;
      distance_[head] = distance;
      last_edge_[head] = edge;
      if (graph_->through[head] != 0) queue_.offer({distance, head});
    }
  }
}

void ShortestPathTree::append_route(int node, std::vector<int>& edges) const {
  const auto start = std::ssize(edges);
  for (; last_edge_[node] >= 0; node = graph_->tail[last_edge_[node]]) {
    edges.push_back(last_edge_[node]);
  }
  std::reverse(edges.begin() + start, edges.end());
}

std::vector<int> FastestRoutes::links_to(int destination) const {
  std::vector<int> edges;
  tree_.append_route(routing_.end[destination], edges);
  return routing_.links_along(edges);
}

Vector free_flow_times(const Network& network) {
  Vector times(network.links.size());
  std::ranges::transform(network.links, times.begin(), &Link::free_flow_time);
  return times;
}

Vector free_flow_trip_times(const Network& network, const std::vector<int>& closed) {
  const Routing routing(network);
  Vector link_time = free_flow_times(network);
  for (const int link : closed) link_time[link] = kInfinity;
  Vector trip_time(network.pairs.size());
  for (int segment = 0; segment < network.segment_count(); ++segment) {
    const Routing own = routing.in_period(network, network.period_of_segment(segment));
    FastestRoutes routes(network, own, link_time,
                         network.classes[network.class_of_segment(segment)].banned);
    const auto [begin, end] = pairs_of_segment(network, segment);
    for (const Origin& origin : origins_of(network, begin, end)) {
      routes.start_at(origin.node);
      for (int pair = origin.begin; pair < origin.end; ++pair) {
        trip_time[pair] = routes.time_to(network.pairs[pair].destination);
      }
    }
  }
  return trip_time;
}

}  // namespace tollsweep
