#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/stage.hpp"

namespace tollsweep {
namespace {

using Route = OriginRoutes::Route;
constexpr int kAtHome = OriginRoutes::kAtHome;

// Origins are balanced in groups of about this many elements and members, which bounds the memory.
// Only the first rounds on the largest networks need more than one.
constexpr std::size_t kMostInGroup = 6'000'000;

// Below this, balancing them all costs little, and leaves benefits nearer the truth at a given gap.
constexpr std::size_t kManyChoices = 100'000;

// Shares of the excess cost that a round leaves: what is expected of the first, and of a slow one.
constexpr double kFirstProgress = 0.1;
constexpr double kSlowProgress = 0.5;

constexpr double kRoughShare = 0.01;  // Of its first gap, what a rough solve may leave.
constexpr int kRoundsPerSum = 8;      // The swaps keep the loads, but their rounding errors add up.

// A toll that moves nobody leaves the gap as it was, but for rounding.
bool is_unmoved(double gap, double earlier_gap) {
  return gap < 1e-15 || std::abs(gap - earlier_gap) < 1e-15 + 1e-4 * gap;
}

}  // namespace

WardropAssignment::WardropAssignment(const Layers& layers, const LinkTimes& times,
                                     const ModelOptions& options)
    : layers_(&layers), options_(options), state_(layers, times) {
  auto graphs = std::make_shared<std::vector<Graph>>();
  for (const UserClass& users : layers.network().classes)
    graphs->emplace_back(layers.network(), users.banned);
  graphs_ = std::move(graphs);
  for (int layer = 0; layer < layers.size(); ++layer) {
    for (const Origin& origin : layers.origins(layer)) {
      origins_.push_back(std::make_shared<OriginRoutes>(OriginRoutes{layer, origin}));
      for (int pair = origin.begin; pair < origin.end; ++pair)
        pce_trips_ += layers.pce_trips(layer, pair);
    }
  }
}

OriginRoutes& WardropAssignment::writable(int origin) {
  std::shared_ptr<OriginRoutes>& own = origins_[origin];
  if (own.use_count() > 1) own = std::make_shared<OriginRoutes>(*own);
  return *own;
}

// Loads one origin after another, each at the costs that the earlier ones left.
void WardropAssignment::load_from_empty(Renewal& renewal) {
  constexpr int kUpdates = 32;
  Vector scratch;
  for (int origin = 0; origin < origin_count(); ++origin) {
    if (origin % (1 + origin_count() / kUpdates) == 0) {
      state_.update_all();
      renewal.forget_costs();
    }
    renewal.renew(origins_[origin]);
    origins_[origin]->add_flows(state_.load, scratch);
  }
}

void WardropAssignment::renew(Renewal& renewal) {
  renewal.restart();
  for (std::shared_ptr<OriginRoutes>& origin : origins_) renewal.renew(origin);
  if (!std::isfinite(renewal.total + renewal.excess)) throw CostOverflow();
  user_cost_ = renewal.user_cost;
  for (int layer = 0; layer < layers_->size(); ++layer)
    user_cost_[layer] /= (*layers_)[layer].users->pce;
}

// Where choices are many, those that matter least are left alone, for as long as they do not hold
// the others back. `progress` is the share of the excess cost that the last round left.
ChoiceFilter WardropAssignment::filter_for(double excess, double progress) const {
  std::size_t choices = 0;
  for (const auto& from : origins_) choices += from->choices.size();
  if (choices < kManyChoices) return {};
  return {1 / excess, 1 / pce_trips_, std::min(progress, kSlowProgress) / layers_->pair_count()};
}

void WardropAssignment::balance(double target, int passes, const ChoiceFilter& filter) {
  RouteSwaps swaps(state_);
  for (int first = 0, end = 0; first < origin_count(); first = end) {
    swaps.clear();
    for (; end < origin_count() && swaps.elements.size() + 8 * swaps.members.size() < kMostInGroup;
         ++end) {
      swaps.add(end, *origins_[end], state_, filter);
    }
    // There is no use in balancing one group finely against others that are about to move.
    const bool alone = end - first == origin_count();
    balance_swaps(target * (end - first) / origin_count(), alone ? passes : 0, swaps, state_);
    for (const RouteSwaps::Member& member : swaps.members) {
      const double moved = swaps.moved_by(member);
      if (moved == 0) continue;
      std::vector<Route>& routes = writable(member.origin).routes;
      routes[member.gaining_route].flow += moved;
      double& losing = routes[member.losing_route].flow -= moved;
      losing = std::max(losing, 0.0);
      routes[member.gaining_route].flow = std::max(routes[member.gaining_route].flow, 0.0);
    }
  }
}

// Sets `latest_` and the loads from the routes, which clears the rounding errors of the swaps.
void WardropAssignment::sum_flows() {
  const Layers& layers = *layers_;
  Vector& flow = latest_.flow;
  flow.assign(layers.arc_count(), 0.0);
  std::ranges::fill(state_.load, 0.0);
  Vector lost(layers.size());
  Vector scratch;
  for (const auto& from : origins_) {
    from->add_flows(std::span(flow).subspan(layers.arc(from->layer, 0)), scratch);
    if (size_of(state_.load) == layers.link_count()) continue;
    from->for_each_pair([&](std::span<const Route> routes) {
      const int pair = routes[0].pair;
      const bool elastic = state_.is_elastic(from->layer, pair);
      double& at_home = state_.load[state_.home_of(from->layer, pair)];
      if (elastic) at_home = layers.pce_trips(from->layer, pair);
      for (const Route& route : routes) {
        if (elastic != (route.step == kAtHome)) at_home += elastic ? -route.flow : route.flow;
      }
      if (elastic) {
        lost[from->layer] += at_home;
      } else if (layers.has_no_travel()) {
        flow[layers.no_travel_arc(from->layer, pair)] = at_home;
      }
    });
  }
  layers.for_each_arc([&](int layer, int arc, int) { flow[arc] /= layers[layer].users->pce; });
  std::ranges::copy(layers.load_of(flow), state_.load.begin());
  latest_.trips = layers.trips_made(flow);
  for (int layer = 0; layer < layers.size(); ++layer)
    latest_.trips[layer] -= lost[layer] / layers[layer].users->pce;
}

Equilibrium WardropAssignment::solve(const Vector& charge, const Vector& /*guess*/) {
  const bool same_charge = charge == state_.charge;
  Convergence& result = latest_.convergence;
  if (same_charge && result.residual <= options_.tolerance) return latest_;
  state_.set_charge(charge);
  const bool cold = latest_.flow.empty();
  Renewal renewal(*graphs_, state_);
  if (cold) {
    load_from_empty(renewal);
    sum_flows();
  }
  const double earlier_gap = cold ? 0 : result.residual;
  double tolerance = options_.tolerance;
  int passes = 8;
  double previous_excess = kInfinity;
  for (result = {};; ++result.iterations) {
    state_.update_all();
    renew(renewal);
    const double excess = renewal.excess;
    const double total = renewal.total;
    result.residual = excess > 0 ? excess / std::max(total, excess) : 0;
    if (rough_ && result.iterations == 0)
      tolerance = std::max(tolerance, kRoughShare * result.residual);
    result.converged = result.residual <= tolerance;
    if (cold) set_stage(fmt::format("Wardrop flows at a gap of {:.0e}", result.residual));
    // A start that is only just good enough is improved too, or neighbouring tolls would share
    // flows.
    if (result.converged &&
        (result.iterations > 0 || same_charge || is_unmoved(result.residual, earlier_gap)))
      break;
    if (result.iterations >= options_.iterations) break;
    const double share = std::clamp(10 * result.residual, 1e-3, 0.03);
    const double target = std::max(share * excess, 1e-16 * total);
    // Balancing gets more time for as long as the gap closes slowly.
    if (result.residual < 1e-3 && excess > 0.3 * previous_excess)
      passes = std::min(2 * passes, 1000);
    const ChoiceFilter filter =
        filter_for(excess, result.iterations == 0 ? kFirstProgress : excess / previous_excess);
    previous_excess = excess;
    for (int round = 0; round < 2; ++round) balance(target, passes, filter);
    if (result.iterations % kRoundsPerSum == kRoundsPerSum - 1) sum_flows();
  }
  sum_flows();
  return latest_;
}

void WardropAssignment::make_elastic() {
  Vector least_costs(layers_->pair_count());
  Renewal renewal(*graphs_, state_);
  renewal.least_costs = &least_costs;
  renew(renewal);
  state_.make_elastic(least_costs);
  for (int origin = 0; origin < origin_count(); ++origin) {
    OriginRoutes& from = writable(origin);
    for (int pair = from.origin.begin; pair < from.origin.end; ++pair) {
      if (!state_.is_elastic(from.layer, pair)) continue;
      from.routes.push_back(
          {pair, kAtHome, 0, (kMostDemandGrowth - 1) * layers_->pce_trips(from.layer, pair)});
    }
    std::ranges::stable_sort(from.routes, {}, &Route::pair);
    from.list_choices();
  }
}

Sensitivity WardropAssignment::sensitivity(const Weights& weights) {
  RouteSwaps swaps(state_);
  std::vector<int> layer_of;
  for (const auto& from : origins_) {
    swaps.add(size_of(layer_of), *from, state_);
    layer_of.push_back(from->layer);
  }
  return swap_sensitivity(swaps, layer_of, state_, weights.flow);
}

Equilibrium solve_within(double deviation, const Vector& charge, WardropAssignment& wardrop) {
  constexpr double kRoughGap = 1e-3;
  wardrop.set_tolerance(kRoughGap);
  const double trips = sum(wardrop.solve(charge, {}).trips);
  const double needed = 0.01 * deviation * trips / sum(wardrop.user_cost().by_layer);
  if (needed < kRoughGap) wardrop.set_tolerance(std::max(needed, 1e-9));
  return wardrop.solve(charge, {});
}

}  // namespace tollsweep
