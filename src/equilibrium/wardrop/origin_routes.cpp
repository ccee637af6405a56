#include "tollsweep/equilibrium/wardrop/origin_routes.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

template <typename Item>
void copy_snugly(const std::vector<Item>& from, std::vector<Item>& to) {
  const std::size_t spare = from.size() / 8;
  if (to.capacity() < from.size() || to.capacity() > from.size() + 2 * spare) {
    to = std::vector<Item>();
    to.reserve(from.size() + spare);
  }
  to.assign(from.begin(), from.end());
}

}  // namespace

void OriginRoutes::take_over(const OriginRoutes& other) {
  copy_snugly(other.steps, steps);
  copy_snugly(other.routes, routes);
  copy_snugly(other.choices, choices);
  tidy_size = other.tidy_size;
}

void OriginRoutes::list_choices() {
  choices.clear();
  for_each_pair([&](std::span<const Route> own) {
    if (own.size() > 1)
      choices.push_back({static_cast<int>(own.data() - routes.data()), size_of(own), 0, 0});
  });
}

void OriginRoutes::sum_along(std::span<const double> link_value, Vector& sums) const {
  sums.resize(steps.size());
  sums[0] = 0;
  for (int step = 1; step < size_of(steps); ++step)
    sums[step] = sums[steps[step].previous] + link_value[steps[step].link];
}

void OriginRoutes::add_flows(std::span<double> link_flow, Vector& scratch) const {
  scratch.assign(steps.size(), 0.0);
  for (const Route& route : routes) {
    if (route.step != kAtHome) scratch[route.step] += route.flow;
  }
  for (int step = size_of(steps) - 1; step > 0; --step) {
    link_flow[steps[step].link] += scratch[step];
    scratch[steps[step].previous] += scratch[step];
  }
}

RouteFinder::RouteFinder(const Network& network, const Graph& graph)
    : graph_(&graph),
      best_step_(graph.node_count()),
      last_link_(graph.node_count()),
      queue_(graph.node_count()) {
  for (const Link& link : network.links) head_.push_back(link.to);
  for (const auto [head, link] : graph.edges) {
    if (graph.through[graph.tail[link]] != 0)
      through_edges_.push_back({graph.tail[link], head, link});
  }
}

void RouteFinder::set_costs(Vector per_link) {
  cost_ = std::move(per_link);
  queue_.set_costs(cost_);
}

// Labels are corrected, nearest first, from the distances that the known routes give. A route that
// beats them all cannot be among them, so no step is ever added twice.
void RouteFinder::find(OriginRoutes& from) {
  const double* cost = cost_.data();
  distance_.assign(graph_->node_count(), kInfinity);
  distance_[from.origin.node] = 0;
  best_step_[from.origin.node] = 0;
  step_cost_.resize(from.steps.size());
  step_cost_[0] = 0;
  fingerprints_.assign(1, 0);
  for (int step = 1; step < size_of(from.steps); ++step) {
    const auto [previous, link] = from.steps[step];
    const double total = step_cost_[step] = step_cost_[previous] + cost[link];
    const int node = head_[link];
    best_step_[node] = total < distance_[node] ? step : best_step_[node];
    distance_[node] = std::min(total, distance_[node]);
  }
  const auto relax = [&](int tail, int head, int link) {
    const double total = distance_[tail] + cost[link];
    if (!(total < distance_[head])) [[likely]] {
      return;
    }
    distance_[head] = total;
    last_link_[head] = link;
    queue_.offer(head, total);
  };
  for (const auto [head, link] : graph_->leaving(from.origin.node))
    relax(from.origin.node, head, link);
  if (from.steps.size() > 1) {
    // A tail that was just improved has no step yet, and will be taken from the queue.
    for (const auto [tail, head, link] : through_edges_) {
      if (distance_[tail] + cost[link] < distance_[head] && !queue_.holds(tail))
        relax(tail, head, link);
    }
  }
  queue_.drain(distance_, [&](int node) {
    best_step_[node] = size_of(from.steps);
    from.steps.push_back({best_step_[graph_->tail[last_link_[node]]], last_link_[node]});
    step_cost_.push_back(distance_[node]);
    if (graph_->through[node] == 0) return;
    for (const auto [head, link] : graph_->leaving(node)) relax(node, head, link);
  });
}

std::uint64_t RouteFinder::fingerprint(const OriginRoutes& from, int step) {
  for (int next = size_of(fingerprints_); next <= step; ++next) {
    fingerprints_.push_back(fingerprints_[from.steps[next].previous] +
                            arc_tag(from.steps[next].link));
  }
  return fingerprints_[step];
}

void RouteFinder::tidy(OriginRoutes& from) {
  constexpr double kMostSlack = 1.15;
  if (size_of(from.steps) <= kMostSlack * from.tidy_size) return;
  std::vector<int>& index = new_index_;
  index.assign(from.steps.size(), 0);
  for (int node = 0; node < graph_->node_count(); ++node) {
    if (distance_[node] < kInfinity) index[best_step_[node]] = 1;
  }
  for (const OriginRoutes::Route& route : from.routes) {
    if (route.step != OriginRoutes::kAtHome) index[route.step] = 1;
  }
  for (int step = size_of(index) - 1; step > 0; --step)
    index[from.steps[step].previous] |= index[step];
  index[0] = 0;
  int count = 1;
  for (int step = 1; step < size_of(index); ++step) {
    from.steps[count] = {index[from.steps[step].previous], from.steps[step].link};
    const int kept = index[step];
    index[step] = count;
    count += kept;
  }
  from.steps.resize(from.tidy_size = count);
  for (OriginRoutes::Route& route : from.routes) {
    if (route.step != OriginRoutes::kAtHome) route.step = index[route.step];
  }
}

}  // namespace tollsweep
