#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

#include <algorithm>
#include <unordered_map>

namespace tollsweep {

RouteSwaps::RouteSwaps(const RouteFlows& flows, int arc_count) {
  std::unordered_map<std::uint64_t, int> swap_of;
  swap_of.reserve(flows.routes.size() - flows.pair_count());
  std::vector<int> mark(arc_count);
  for (int pair = 0; pair < flows.pair_count(); ++pair) {
    const auto routes = flows.of_pair(pair);
    if (routes.size() < 2) continue;
    const int first = flows.first_route[pair];
    const int busiest = static_cast<int>(
        std::ranges::max_element(routes, {}, &RouteFlows::Entry::flow) - routes.begin());
    const double part = routes[busiest].flow / (size_of(routes) - 1);
    for (int other = 0; other < size_of(routes); ++other) {
      if (other == busiest) continue;
      Member member{0, first + other, first + busiest, routes[other].flow, part};
      std::uint64_t key = routes[other].fingerprint - routes[busiest].fingerprint;
      if (key >> 63 != 0) {  // A difference and its opposite are one swap.
        key = -key;
        std::swap(member.gaining_route, member.losing_route);
        std::swap(member.gaining_flow, member.losing_flow);
      }
      const auto [entry, is_new] = swap_of.try_emplace(key, size_of(swaps_));
      if (is_new) {
        add_swap(flows.arcs_of(flows.routes[member.gaining_route]),
                 flows.arcs_of(flows.routes[member.losing_route]), mark);
      }
      member.swap = entry->second;
      swaps_[member.swap].least -= member.gaining_flow;
      swaps_[member.swap].most += member.losing_flow;
      members_.push_back(member);
    }
  }
}

void RouteSwaps::add_swap(std::span<const int> gaining, std::span<const int> losing,
                          std::vector<int>& mark) {
  const auto append_unshared = [&](std::span<const int> own, std::span<const int> other) {
    for (const int arc : other) mark[arc] = 1;
    std::ranges::copy_if(own, std::back_inserter(arcs_), [&](int arc) { return mark[arc] == 0; });
    for (const int arc : other) mark[arc] = 0;
    return size_of(arcs_);
  };
  swaps_.push_back(
      {size_of(arcs_), append_unshared(gaining, losing), append_unshared(losing, gaining)});
}

double RouteSwaps::difference(const Swap& swap, const Vector& arc_value) const {
  double gaining = 0;
  double losing = 0;
  for (int i = swap.begin; i < swap.middle; ++i) gaining += arc_value[arcs_[i]];
  for (int i = swap.middle; i < swap.end; ++i) losing += arc_value[arcs_[i]];
  return gaining - losing;
}

double RouteSwaps::curvature(const Swap& swap, const Vector& slope) const {
  double total = 0;
  for (int i = swap.begin; i < swap.end; ++i) total += slope[arcs_[i]];
  return total;
}

void RouteSwaps::add_along(const Swap& swap, double amount, Vector& arc_value) const {
  for (int i = swap.begin; i < swap.middle; ++i) arc_value[arcs_[i]] += amount;
  for (int i = swap.middle; i < swap.end; ++i) arc_value[arcs_[i]] -= amount;
}

void RouteSwaps::move(Swap& swap, double amount, const LinkTimes& times, ArcState& state) const {
  swap.shift += amount;
  for (int i = swap.begin; i < swap.end; ++i) {
    const int arc = arcs_[i];
    const double change = i < swap.middle ? amount : -amount;
    state.flow[arc] += change;
    if (arc >= times.link_count()) continue;
    if (std::abs(change) < 1e-5 * state.flow[arc]) {  // The tangent is as good, and needs no pow.
      state.cost[arc] += change * state.slope[arc];
      continue;
    }
    const auto [time, slope] = times.at(arc, state.flow[arc]);
    state.cost[arc] = time + times.fixed_cost(arc) + state.toll[arc];
    state.slope[arc] = slope;
  }
}

// A Newton step on the cost difference. It overshoots where it fills an empty link, whose slope is
// zero, and is then drawn back.
void RouteSwaps::equalise(Swap& swap, double excess, const LinkTimes& times,
                          ArcState& state) const {
  const double bound = excess > 0 ? swap.least : swap.most;
  const double room = bound - swap.shift;
  const double bend = curvature(swap, state.slope);
  const bool empties = std::abs(excess) >= bend * std::abs(room);
  double step = empties ? room : -excess / bend;
  move(swap, step, times, state);
  if (empties) swap.shift = bound;
  for (int retreat = 0; retreat < 40; ++retreat) {
    const double left = difference(swap, state.cost);
    if (left / excess > -0.7) return;
    const double back = step * std::min(0.7, left / (left - excess));
    move(swap, -back, times, state);
    step -= back;
  }
}

double RouteSwaps::visit(Swap& swap, double negligible, const LinkTimes& times,
                         ArcState& state) const {
  const double excess = difference(swap, state.cost);
  const double removable = excess * (swap.shift - (excess > 0 ? swap.least : swap.most));
  if (removable > negligible) equalise(swap, excess, times, state);
  return removable;
}

// Where heavy congestion couples the swaps, plain passes creep. Nesterov's momentum, restarted
// whenever a pass turns against it, needs only the square root of their number.
void RouteSwaps::accelerate(const LinkTimes& times, double target, int passes, ArcState& state) {
  const int count = size_of(swaps_);
  const double negligible = 0.01 * target / count;
  Vector earlier(count);
  Vector leap(count);
  for (int pass = 0, streak = 0; pass < passes; ++pass, ++streak) {
    const double momentum = streak / (streak + 3.0);
    for (int index = 0; index < count; ++index) {
      Swap& swap = swaps_[index];
      const double now = swap.shift;
      leap[index] = swap.shift =
          std::clamp(now + momentum * (now - earlier[index]), swap.least, swap.most);
      if (swap.shift != now) add_along(swap, swap.shift - now, state.flow);
      earlier[index] = now;
    }
    times.costs(state.flow, state.toll, state.cost, state.slope);
    for (Swap& swap : swaps_) visit(swap, negligible, times, state);
    double total = 0;
    for (int index = count - 1; index >= 0; --index) {
      total += visit(swaps_[index], negligible, times, state);
    }
    if (total <= target) return;
    double agreement = 0;
    for (int index = 0; index < count; ++index) {
      const Swap& swap = swaps_[index];
      if (swap.shift == leap[index]) continue;
      agreement +=
          curvature(swap, state.slope) * (swap.shift - leap[index]) * (swap.shift - earlier[index]);
    }
    if (agreement < 0) streak = -1;
  }
}

void RouteSwaps::balance(const LinkTimes& times, double target, int passes, ArcState& state,
                         RouteFlows& flows) {
  constexpr int kPlainPasses = 5;
  if (swaps_.empty()) return;
  const double negligible = 0.3 * target / size_of(swaps_);
  std::vector<Swap*> unsettled;
  double total = kInfinity;
  for (int pass = 0; pass < kPlainPasses && total > target; ++pass) {
    total = 0;
    unsettled.clear();
    for (Swap& swap : swaps_) {
      const double removable = visit(swap, negligible, times, state);
      total += removable;
      if (removable > negligible) unsettled.push_back(&swap);
    }
    for (int repeat = 0; repeat < 4 && total > target; ++repeat) {
      for (Swap* swap : unsettled) visit(*swap, negligible, times, state);
    }
  }
  if (total > target) accelerate(times, target, passes, state);
  for (const Member& member : members_) {
    const Swap& swap = swaps_[member.swap];
    if (swap.shift == 0) continue;
    const double moved = swap.shift > 0 ? member.losing_flow * (swap.shift / swap.most)
                                        : -member.gaining_flow * (swap.shift / swap.least);
    flows.routes[member.gaining_route].flow += moved;
    flows.routes[member.losing_route].flow -= moved;
  }
}

// With B the swaps that carry flow on both sides and D the cost slopes, equal costs require
// dx = -B (B' D B)^-1 B' dtoll. That matrix is symmetric, so the same solve serves the adjoint.
// Swaps may depend on one another; conjugate gradients accept the consistent singular system.
Vector RouteSwaps::toll_derivative(const ArcState& state, const Vector& weight,
                                   bool& converged) const {
  std::vector<Swap> used;
  Vector diagonal;
  Vector residual;
  double scale = 0;
  for (const Swap& swap : swaps_) {
    const double bend = curvature(swap, state.slope);
    if (std::min(-swap.least, swap.most) * bend <= std::abs(difference(swap, state.cost))) continue;
    used.push_back(swap);
    diagonal.push_back(bend);
    residual.push_back(-difference(swap, weight));
    for (int i = swap.begin; i < swap.end; ++i) scale += weight[arcs_[i]] * weight[arcs_[i]] / bend;
  }
  const int count = size_of(used);
  Vector result(weight.size());
  Vector direction(count);
  Vector flow_change(weight.size());
  Vector cost_change(weight.size());
  double previous = kInfinity;
  for (int iteration = 0; iteration < 1000 + 10 * count; ++iteration) {
    double error = 0;
    for (int s = 0; s < count; ++s) error += residual[s] * residual[s] / diagonal[s];
    if (error <= 1e-18 * scale) return result;
    std::ranges::fill(flow_change, 0.0);
    for (int s = 0; s < count; ++s) {
      direction[s] = residual[s] / diagonal[s] + error / previous * direction[s];
      add_along(used[s], direction[s], flow_change);
    }
    previous = error;
    std::ranges::transform(flow_change, state.slope, cost_change.begin(), std::multiplies());
    const double length = error / dot(flow_change, cost_change);
    if (!std::isfinite(length)) break;
    for (int s = 0; s < count; ++s) residual[s] -= length * difference(used[s], cost_change);
    for (int arc = 0; arc < size_of(result); ++arc) result[arc] += length * flow_change[arc];
  }
  converged = false;
  return result;
}

}  // namespace tollsweep
