#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/layers.hpp"

namespace tollsweep {

WardropAssignment::WardropAssignment(const Network& network, const LinkTimes& times,
                                     const ModelOptions& options)
    : network_(&network),
      times_(&times),
      options_(options),
      graph_(std::make_shared<Graph>(network)),
      origins_(origins_of(network)) {}

void WardropAssignment::add_best_route(const ShortestPathTree& tree, int pair, double flow,
                                       RouteFlows& to) const {
  const OdPair& od = network_->pairs[pair];
  RouteFlows::Entry route{size_of(to.arcs), 0, 0, flow};
  if (od.elastic() && state_.cost[network_->no_travel_arc(pair)] < tree.distance(od.destination)) {
    to.arcs.push_back(network_->no_travel_arc(pair));
  } else if (tree.distance(od.destination) < kInfinity) {
    tree.append_route(od.destination, to.arcs);
  } else {
    throw CostOverflow();
  }
  route.end = size_of(to.arcs);
  for (const int arc : to.arcs_of(route)) route.fingerprint += arc_tag(arc);
  to.routes.push_back(route);
}

// Loads one origin after another, each at the costs that the earlier ones left.
void WardropAssignment::load_from_empty() {
  ShortestPathTree tree(*graph_);
  state_.flow.assign(times_->arc_count(), 0.0);
  const int between_updates = 1 + size_of(origins_) / 32;
  for (int index = 0; index < size_of(origins_); ++index) {
    if (index % between_updates == 0) {
      times_->costs(state_.flow, state_.toll, state_.cost, state_.slope);
    }
    tree.grow(origins_[index].node, state_.cost);
    for (int pair = origins_[index].begin; pair < origins_[index].end; ++pair) {
      const double trips = network_->pairs[pair].trips;
      add_best_route(tree, pair, trips, flows_);
      flows_.first_route.push_back(size_of(flows_.routes));
      for (const int arc : flows_.arcs_of(flows_.routes.back())) state_.flow[arc] += trips;
    }
  }
}

void WardropAssignment::sum_flows() {
  std::ranges::fill(state_.flow, 0.0);
  for (RouteFlows::Entry& route : flows_.routes) {
    route.flow = std::max(route.flow, 0.0);
    for (const int arc : flows_.arcs_of(route)) state_.flow[arc] += route.flow;
  }
}

// Drops the empty routes and adds each pair's shortest. Returns the excess cost: the sum over
// routes of flow times the cost above the pair's least.
double WardropAssignment::renew_routes() {
  ShortestPathTree tree(*graph_);
  RouteFlows next;
  next.first_route.reserve(flows_.first_route.size());
  next.routes.reserve(flows_.routes.size() * 5 / 4);
  next.arcs.reserve(flows_.arcs.size() * 5 / 4);
  double excess = 0;
  least_cost_ = 0;
  for (const Origin& origin : origins_) {
    tree.grow(origin.node, state_.cost);
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      const OdPair& od = network_->pairs[pair];
      double least = tree.distance(od.destination);
      if (od.elastic()) least = std::min(least, state_.cost[network_->no_travel_arc(pair)]);
      least_cost_ += od.trips * least;
      bool has_best = false;
      for (const RouteFlows::Entry& route : flows_.of_pair(pair)) {
        const auto arcs = flows_.arcs_of(route);
        double cost = 0;  // Summed in the tree's order, so its own route matches exactly.
        for (const int arc : arcs) cost += state_.cost[arc];
        if (route.flow == 0 && cost > least) continue;
        has_best = has_best || cost <= least;
        excess += route.flow * (cost - least);
        const int begin = size_of(next.arcs);
        next.arcs.insert(next.arcs.end(), arcs.begin(), arcs.end());
        next.routes.push_back({begin, size_of(next.arcs), route.fingerprint, route.flow});
      }
      if (!has_best) add_best_route(tree, pair, 0, next);
      next.first_route.push_back(size_of(next.routes));
    }
  }
  flows_ = std::move(next);
  return excess;
}

Equilibrium WardropAssignment::solve(const Vector& toll, const Vector& /*guess*/) {
  const bool same_toll = toll == state_.toll;
  state_.toll = toll;
  if (flows_.routes.empty()) load_from_empty();
  int passes = 8;
  double previous_excess = kInfinity;
  Convergence result;
  for (;; ++result.iterations) {
    times_->costs(state_.flow, toll, state_.cost, state_.slope);
    const double excess = renew_routes();
    const double total = least_cost_ + excess;
    if (!std::isfinite(total)) throw CostOverflow();
    result.residual = total > 0 ? excess / total : 0;
    result.converged = result.residual <= options_.tolerance;
    // A start that is only just good enough is improved too, or neighbouring tolls would share
    // flows.
    if (result.converged && (result.iterations > 0 || same_toll || result.residual < 1e-15)) break;
    if (result.iterations >= options_.iterations) break;
    const double share = std::clamp(10 * result.residual, 1e-3, 0.03);
    const double target = std::max(share * excess, 1e-16 * total);
    // Balancing gets more time for as long as the gap closes slowly.
    if (result.residual < 1e-3 && excess > 0.3 * previous_excess) {
      passes = std::min(2 * passes, 1000);
    }
    previous_excess = excess;
    for (int round = 0; round < 2; ++round) {
      RouteSwaps(flows_, times_->arc_count()).balance(*times_, target, passes, state_, flows_);
    }
    sum_flows();
  }
  return {state_.flow, Layers(*network_, 1).trips_made(state_.flow), result};
}

Sensitivity WardropAssignment::sensitivity(const Weights& weights) {
  Sensitivity result;
  result.by_charge = RouteSwaps(flows_, times_->arc_count())
                         .toll_derivative(state_, weights.flow, result.converged);
  return result;
}

}  // namespace tollsweep
