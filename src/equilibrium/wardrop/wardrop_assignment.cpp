#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/equilibrium/wardrop/bush_transfer.hpp"
#include "tollsweep/equilibrium/wardrop/demand_balance.hpp"

namespace tollsweep {
namespace {

using Scope = SwapFinder::Scope;

// Origins are balanced in groups of about this many options, which bounds the memory. A way of
// staying at home is a whole route that no other origin shares, and counts as several.
constexpr std::size_t kMostInGroup = 2'000'000;
constexpr std::size_t kOptionsPerHome = 6;

constexpr int kNodesPerPart = 16'000;  // Over its origins. That is about half a millisecond.
constexpr int kMostSumParts = 64;      // Each has a flow for every edge.

// Moves within this share of the room on both sides leave the same edges in use, and much as busy.
constexpr double kSlightMove = 0.25;
// Of its first gap, what a rough solve may leave. Quantiles that are left on one another's routes
// add little to the gap, but move the revenue.
constexpr double kRoughShare = 0.01;
constexpr double kRoughShareOfStrands = 0.003;
// The share of the trips that a balancing may leave out of place, over the gap that it aims at.
constexpr double kMisplacedOverGap = 3;
constexpr int kRoundsPerSum = 8;  // The swaps keep the loads, but their rounding errors add up.

// These give slopes to about 1% and 0.01%. A city's quantiles leave them far more in doubt than
// that.
constexpr double kSquaredRoughAccuracy = 1e-9;
constexpr double kSquaredStrandAccuracy = 1e-13;

constexpr int kTrustedRounds = 3;
constexpr double kFarGap = 1e-3;
constexpr double kLeastTrust = 1.0 / 64;
constexpr double kTrustLoss = 0.4;
constexpr double kTrustGrowth = 1.25;

// A toll that moves nobody leaves the gap as it was, but for rounding.
bool is_unmoved(double gap, double earlier_gap) {
  return gap < 1e-15 || std::abs(gap - earlier_gap) < 1e-15 + 1e-4 * gap;
}

}  // namespace

WardropAssignment::WardropAssignment(const Layers& layers, const LinkTimes& times,
                                     const ModelOptions& options)
    : layers_(&layers),
      options_(options),
      roads_(std::make_shared<Roads>(layers)),
      state_(layers, times) {
  for (int layer = 0; layer < layers.size(); ++layer) {
    for (Origin origin : layers.origins(layer)) {
      origin.node = layers.routing().start[origin.node];
      bushes_.push_back(std::make_shared<Bush>(Bush{layer, origin}));
    }
  }
}

Parts WardropAssignment::parts_of(int begin, int end) const {
  return {begin, end, 1 + kNodesPerPart / layers_->routing().state_count()};
}

Parts WardropAssignment::day_parts_of(int begin, int end) const {
  return {begin, end, std::max(1, parts_of(begin, end).size / layers_->period_count())};
}

Parts WardropAssignment::sum_parts_of(int begin, int end) const {
  return {begin, end, std::max(day_parts_of(begin, end).size, 1 + (end - begin) / kMostSumParts)};
}

void WardropAssignment::for_each_day(int begin, int end, Scratch& scratch,
                                     const std::function<void(OriginDay, DayRenewal&)>& visit) {
  const Parts parts = day_parts_of(begin, end);
  for_each_part(parts.count(), [&](int part) {
    DayRenewal& renewal = scratch.renewals.mine(*roads_, state_, bushes_);
    for (int day = parts.begin_of(part); day < parts.end_of(part); ++day)
      visit(layers_->day(day), renewal);
  });
}

// Loads a few origins at a time, at the costs that the earlier ones left.
void WardropAssignment::load_from_empty(Scratch& scratch) {
  constexpr int kUpdates = 32;
  const Parts groups{0, layers_->day_count(), 1 + layers_->day_count() / kUpdates};
  for (int group = 0; group < groups.count(); ++group) {
    state_.update_all();
    for_each_day(groups.begin_of(group), groups.end_of(group), scratch,
                 [&](OriginDay day, DayRenewal& renewal) {
                   std::vector<Bush::Side> none;
                   for (const LayerOrigin& member : day) {
                     renewal.of(member).plant(*bushes_[member.index]);
                     scratch.tidiers.mine(*layers_).tidy(*bushes_[member.index], none);
                   }
                 });
    Vector flow(layers_->daily_edge_count());
    add_flows(groups.begin_of(group), groups.end_of(group), flow, false);
    layers_->for_each_daily_road([&](int edge, int link) { state_.load[link] += flow[edge]; });
  }
}

void WardropAssignment::take_flows(const WardropAssignment& other) {
  state_.set_charge(layers_->own_charge());
  std::copy_n(other.state_.load.begin(), state_.link_count(), state_.load.begin());
  state_.update_all();
  Scratch scratch;
  PerThread<BushTransfer> transfers;
  for_each_day(0, layers_->day_count(), scratch, [&](OriginDay day, DayRenewal& renewal) {
    std::vector<Bush::Side> none;
    for (const LayerOrigin& member : day) {
      Bush& bush = *bushes_[member.index];
      renewal.of(member).plant(bush);
      transfers.mine(*other.layers_, *layers_)
          .transfer(*other.bushes_[member.index], roads_->graphs[(*layers_)[bush.layer].segment],
                    bush);
      scratch.tidiers.mine(*layers_).tidy(bush, none);
    }
  });
  sum_flows();
}

void WardropAssignment::spread_flows(const Bushes& classes) {
  for (const std::shared_ptr<Bush>& bush : bushes_) {
    const int layer = bush->layer;
    *bush = **std::ranges::lower_bound(classes, bush->origin.begin, {},
                                       [](const auto& whole) { return whole->origin.begin; });
    bush->layer = layer;
    const double share = layers_->share_of(layer, bush->origin.begin);
    for (Bush::Side& side : bush->sides) side.flow *= share;
    for (double& made : bush->made) made *= share;
  }
  state_.set_charge(layers_->own_charge());
  sum_flows();
}

Gap WardropAssignment::renew(Scratch& scratch) {
  std::vector<Gap> gaps(origin_count());
  for_each_day(0, layers_->day_count(), scratch,
               [&](OriginDay day, DayRenewal& renewal) { renewal.renew(day, gaps); });
  Gap whole;
  user_cost_.assign(layers_->size(), 0);
  for (int origin = 0; origin < origin_count(); ++origin) {
    const int layer = bushes_[origin]->layer;
    whole.excess += gaps[origin].excess;
    whole.total += gaps[origin].total;
    user_cost_[layer] += gaps[origin].user_cost / (*layers_)[layer].users->pce;
  }
  if (!std::isfinite(whole.total + whole.excess)) throw CostOverflow();
  return whole;
}

void WardropAssignment::find_swaps(int begin, int end, Scope scope, Scratch& scratch) const {
  const Parts parts = parts_of(begin, end);
  scratch.swaps.clear(*layers_, scope == Scope::kTied);
  merge_parts(
      parts.count(),
      [&](int part) {
        SwapFinder& finder = scratch.finders.mine(state_);
        Options options;
        for (int origin = parts.begin_of(part); origin < parts.end_of(part); ++origin)
          finder.add(origin, *bushes_[origin], scope, options);
        return options;
      },
      [&](const Options& options) { scratch.swaps.add(options, state_); });
}

// Gives each member its share of its swap's shift.
void WardropAssignment::move_flows(int begin, int end, Scratch& scratch) {
  const RouteSwaps& swaps = scratch.swaps;
  const Parts parts = parts_of(begin, end);
  const auto move_part = [&](int part) {
    std::vector<std::pair<int, double>> removed;  // By link.
    std::vector<Bush::Side> circles;
    auto member = std::ranges::lower_bound(swaps.members, parts.begin_of(part), {},
                                           &RouteSwaps::Member::origin);
    for (int origin = parts.begin_of(part); origin < parts.end_of(part); ++origin) {
      Bush* bush = nullptr;
      bool untidy = false;
      for (; member != swaps.members.end() && member->origin == origin; ++member) {
        const double moved = swaps.moved_by(*member);
        if (moved == 0) continue;
        if (bush == nullptr) bush = &writable(bushes_[origin]);
        untidy = untidy || std::abs(moved) > kSlightMove * std::min(-member->least, member->most);
        const bool on_road = member->index >= 0;
        double& flow = on_road ? bush->sides[member->index].flow : bush->made[-1 - member->index];
        const double after = flow + (on_road ? moved : -moved);
        flow = after > kFlowRounding * flow ? after : 0;
      }
      if (!untidy) continue;
      scratch.tidiers.mine(*layers_).tidy(*bush, circles);
      for (const auto [edge, flow] : std::exchange(circles, {}))
        removed.emplace_back(state_.element_of(bush->layer, edge), flow);
    }
    return removed;
  };
  merge_parts(parts.count(), move_part, [&](const std::vector<std::pair<int, double>>& removed) {
    for (const auto& [link, flow] : removed) {
      state_.load[link] -= flow;
      state_.update(link);
    }
  });
}

// Returns whether all origins were balanced together.
bool WardropAssignment::balance(const Aim& aim, Scope scope, Scratch& scratch) {
  const Layers& layers = *layers_;
  const bool counts_homes = scope != Scope::kRoads && state_.has_homes();
  // A group is whole days, and a range of origins too.
  const auto may_end_at = [&](int day) {
    return layers.period_count() == 1 ||
           layers.first_layer_of(layers.day(day)) != layers.first_layer_of(layers.day(day - 1));
  };
  for (int first = 0, end = 0, end_day = 0; first < origin_count(); first = end) {
    const int first_day = end_day;
    for (std::size_t options = 0;
         end_day < layers.day_count() &&
         (options < kMostInGroup * layers.period_count() || !may_end_at(end_day));
         ++end_day) {
      for (const LayerOrigin& member : layers.day(end_day)) {
        const Bush& bush = *bushes_[member.index];
        options += bush.sides.size() + (counts_homes ? kOptionsPerHome * bush.made.size() : 0);
        ++end;
      }
    }
    find_swaps(first, end, scope, scratch);
    // There is no use in balancing one group finely against others that are about to move.
    const bool alone = end - first == origin_count();
    const double share = 1.0 * (end - first) / origin_count();
    const auto balance_routes = [&] {
      balance_swaps(share * aim.excess, alone ? aim.passes : 0, scratch.swaps, state_);
    };
    if (aim.misplaced_trips == kInfinity) {
      balance_routes();
      move_flows(first, end, scratch);
    } else {
      TreeDemand demand(state_, bushes_, sum_parts_of(first_day, end_day), aim.trust);
      const Vector expected =
          balance_demand(share * aim.misplaced_trips, balance_routes, demand, state_);
      move_flows(first, end, scratch);
      const Vector added = demand.make_trips();
      for (int link = 0; link < size_of(added); ++link)
        state_.load[link] += added[link] - expected[link];
      state_.update_all();
    }
    if (alone) return true;
  }
  return false;
}

// `flow` is per layered arc, or else has one sum over the kinds for each daily edge.
void WardropAssignment::add_flows(int begin_day, int end_day, std::span<double> flow,
                                  bool by_kind) const {
  const Layers& layers = *layers_;
  const Parts parts = sum_parts_of(begin_day, end_day);
  const auto first_of = [&](int day) {
    return by_kind ? layers.arc(layers.first_layer_of(layers.day(day)), 0) : 0;
  };
  const auto sum_part = [&](int part) {
    OpenBush open(layers);
    const int first = first_of(parts.begin_of(part));
    Vector own(first_of(parts.end_of(part) - 1) - first + layers.daily_edge_count());
    for (int day = parts.begin_of(part); day < parts.end_of(part); ++day) {
      for (const LayerOrigin& member : layers.day(day)) {
        const Bush& bush = *bushes_[member.index];
        double* edges = &own[first_of(day) - first + layers.arc(member.period, 0)];
        open.open(bush);
        open.for_each_flow(bush, [edges](int edge, double more) { edges[edge] += more; });
      }
    }
    return std::pair(first, std::move(own));
  };
  merge_parts(parts.count(), sum_part,
              [&](const std::pair<int, Vector>& part) { add_to(&flow[part.first], part.second); });
}

// Sets `latest_` and the loads from the bushes, which clears the rounding errors of the swaps.
void WardropAssignment::sum_flows() {
  const Layers& layers = *layers_;
  Vector& flow = latest_.flow;
  flow.assign(layers.arc_count(), 0.0);
  add_flows(0, layers.day_count(), flow, true);
  Vector lost(layers.size());
  for (const auto& bush : bushes_) {
    for (int index = 0; index < size_of(bush->made); ++index) {
      const int pair = bush->origin.begin + index;
      const double at_home = layers.pce_trips(bush->layer, pair) - bush->made[index];
      if (state_.has_homes()) {
        state_.load[state_.home_of(bush->layer, pair)] = at_home;
        flow[layers.no_travel_arc(bush->layer, pair)] = std::max(at_home, 0.0);
      } else {
        lost[bush->layer] += at_home;
      }
    }
  }
  layers.for_each_arc([&](int layer, int arc, int) { flow[arc] /= layers[layer].users->pce; });
  std::ranges::copy(layers.load_of(flow), state_.load.begin());
  latest_.trips = layers.trips_made(flow);
  for (int layer = 0; layer < layers.size(); ++layer)
    latest_.trips[layer] -= lost[layer] / layers[layer].users->pce;
}

Equilibrium WardropAssignment::solve(const Vector& charge, const Vector& /*guess*/) {
  if (charge != state_.charge || latest_.convergence.residual > options_.tolerance)
    find_equilibrium(charge);
  if (shares_ties_ && !is_shared_) share_ties();
  return latest_;
}

void WardropAssignment::find_equilibrium(const Vector& charge) {
  const bool same_charge = charge == state_.charge;
  Convergence& result = latest_.convergence;
  is_shared_ = false;
  state_.set_charge(charge);
  const bool cold = latest_.flow.empty();
  Scratch scratch;
  if (cold) {
    load_from_empty(scratch);
    sum_flows();
  }
  const double earlier_gap = cold || result.residual == kInfinity ? 0 : result.residual;
  double tolerance = options_.tolerance;
  const double rough_share = layers_->has_strands() ? kRoughShareOfStrands : kRoughShare;
  int passes = 8;
  double trust = 1;
  double previous_excess = kInfinity;
  for (result = {};; ++result.iterations) {
    state_.update_all();
    const auto [excess, total, unused] = renew(scratch);
    result.residual = excess > 0 ? excess / std::max(total, excess) : 0;
    if (rough_ && result.iterations == 0)
      tolerance = std::max(tolerance, rough_share * result.residual);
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

    // Far from the equilibrium, a steep rule of demand can throw whole periods to and fro.
    const bool overshot = result.iterations >= kTrustedRounds && result.residual > kFarGap &&
                          excess > previous_excess;
    trust =
        overshot ? std::max(trust * kTrustLoss, kLeastTrust) : std::min(trust * kTrustGrowth, 1.0);
    previous_excess = excess;
    const bool together = balance({target, passes}, Scope::kMovable, scratch);
    // The trees now hold the routes that are worth taking, so demand can go by their costs.
    const double misplaced =
        elastic_ ? kMisplacedOverGap * target / total * sum(state_.layers->trips_made(latest_.flow))
                 : kInfinity;
    balance({target, passes, misplaced, trust}, together ? Scope::kMovable : Scope::kRoads,
            scratch);
    if (result.iterations % kRoundsPerSum == kRoundsPerSum - 1) sum_flows();
  }
  sum_flows();
}

void WardropAssignment::set_times(const LinkTimes& times) {
  state_.set_times(times);
  latest_.convergence = {};
}

void WardropAssignment::make_elastic() {
  const Layers& layers = *layers_;
  PerThread<Renewal> renewals;
  for_each_part(origin_count(), [&](int origin) {
    if (!layers[bushes_[origin]->layer].users->responds()) return;
    Renewal& renewal = renewals.mine(*roads_, state_);
    Bush& bush = writable(bushes_[origin]);
    renewal.search(bush);
    Vector made;
    made.reserve(bush.origin.end - bush.origin.begin);
    bush.for_each_pair(layers, [&](int, int, double trips) { made.push_back(trips); });
    bush.made = std::move(made);
    bush.untolled_cost = std::make_shared<Vector>(renewal.least_costs(bush));
  });
  elastic_ = true;
}

std::vector<int> WardropAssignment::layer_by_origin() const {
  std::vector<int> layer_of(bushes_.size());
  std::ranges::transform(bushes_, layer_of.begin(), &Bush::layer);
  return layer_of;
}

Sensitivity WardropAssignment::sensitivity(const Weights& weights) {
  Scratch scratch;
  find_swaps(0, origin_count(), Scope::kTied, scratch);

  std::optional<TreeDemand> elastic;
  TreeDemand* demand =
      elastic_ ? &elastic.emplace(state_, bushes_, sum_parts_of(0, layers_->day_count())) : nullptr;
  const Vector more = is_shared_ ? worth_of_ties(scratch.swaps, weights.flow, demand) : Vector();
  if (demand != nullptr) demand->weigh(weights.flow);
  double squared_accuracy = layers_->has_strands() ? kSquaredStrandAccuracy : kSquaredSwapAccuracy;
  if (rough_) squared_accuracy = kSquaredRoughAccuracy;
  return swap_sensitivity(scratch.swaps, layer_by_origin(), state_, weights.flow, more, demand,
                          squared_accuracy);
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
