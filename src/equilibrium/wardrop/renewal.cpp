#include "tollsweep/equilibrium/wardrop/renewal.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/assignment.hpp"

namespace tollsweep {
namespace {

constexpr int kAtHome = OriginRoutes::kAtHome;

}  // namespace

Renewal::Renewal(const std::vector<Graph>& graphs, const ArcState& state)
    : user_cost(state.layers->size()),
      graphs_(graphs),
      layers_(*state.layers),
      network_(layers_.network()),
      state_(state) {}

void Renewal::restart() {
  excess = total = 0;
  std::ranges::fill(user_cost, 0.0);
  forget_costs();
}

void Renewal::renew(std::shared_ptr<OriginRoutes>& own) {
  const OriginRoutes& from = *own;
  if (from.layer != layer_) enter_layer(from.layer);
  next_.origin = from.origin;
  next_.steps = from.steps;
  next_.tidy_size = from.tidy_size;
  next_.routes.clear();
  next_.choices.clear();
  finder_->find(next_);
  if (from.routes.empty()) {
    for (int pair = from.origin.begin; pair < from.origin.end; ++pair) {
      renew_pair(pair, {});
      next_.routes.back().flow = layers_.pce_trips(layer_, pair);
    }
  }
  from.for_each_pair([&](std::span<const Route> routes) {
    if (!keep_if_settled(routes)) renew_pair(routes[0].pair, routes);
  });
  finder_->tidy(next_);
  if (own.use_count() > 1) own = std::make_shared<OriginRoutes>(OriginRoutes{layer_, from.origin});
  own->take_over(next_);
}

void Renewal::enter_layer(int layer) {
  const Graph& graph = graphs_[layers_[layer].user_class];
  if (graph_ != &graph) finder_.emplace(network_, *(graph_ = &graph));
  layer_ = layer;
  const auto charge = layers_.links_of(layer, state_.charge);
  Vector cost(charge.size());
  std::ranges::transform(charge, state_.cost, cost.begin(), std::plus());
  finder_->set_costs(std::move(cost));
}

// Most pairs have one route, which is still their shortest, and no way of staying at home.
bool Renewal::keep_if_settled(std::span<const Route> routes) {
  if (routes.size() > 1 || state_.has_homes() || least_costs != nullptr) return false;
  const Route& route = routes[0];
  if (!finder_->is_shortest(next_, route.step)) return false;
  const double cost = route.flow * finder_->cost_of(route.step);
  total += cost;
  user_cost[layer_] += cost;
  next_.routes.push_back(route);
  return true;
}

void Renewal::renew_pair(int pair, std::span<const Route> routes) {
  const int first = size_of(next_.routes);
  double own_excess = 0;
  const int destination = network_.pairs[pair].destination;
  const double away = finder_->distance(destination);
  const double home = state_.home_cost(layer_, pair);
  const double least = std::min(away, home);
  if (!(least < kInfinity)) throw CostOverflow();
  const bool elastic = state_.is_elastic(layer_, pair);
  const double trips = layers_.pce_trips(layer_, pair);
  bool has_best = false;
  for (const Route& route : routes) {
    const double cost = route.step == kAtHome ? home : finder_->cost_of(route.step);
    const bool demand = elastic && route.step == kAtHome;
    const bool best = !demand && cost <= (elastic ? away : least);
    if (route.flow <= 0 && !best && !demand) continue;
    has_best = has_best || best;
    // Elastic demand has room to grow many times over, which is no measure of its excess.
    const double flow = demand ? std::min(route.flow, trips) : route.flow;
    own_excess += flow * (cost - least);
    total += demand ? 0 : flow * cost;
    next_.routes.push_back(route);
  }
  if (!has_best) {
    const int step = home < away && !elastic ? kAtHome : finder_->best_step(destination);
    next_.routes.push_back(
        {pair, step, step == kAtHome ? 0 : finder_->fingerprint(next_, step), 0});
  }
  excess += own_excess;
  if (const int count = size_of(next_.routes) - first; count > 1) {
    next_.choices.push_back(
        {first, count, static_cast<float>(trips), static_cast<float>(own_excess)});
  }
  user_cost[layer_] += elastic ? state_.user_cost(layer_, pair, away) : trips * least;
  if (least_costs != nullptr) (*least_costs)[layers_[layer_].layered(pair)] = least;
}

}  // namespace tollsweep
