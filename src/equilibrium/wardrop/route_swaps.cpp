#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

#include <algorithm>
#include <utility>

namespace tollsweep {
namespace {

using Route = OriginRoutes::Route;

std::uint64_t fingerprint_of(const Route& route, int home) {
  return route.step == OriginRoutes::kAtHome ? arc_tag(home) : route.fingerprint;
}

}  // namespace

RouteSwaps::Slot& RouteSwaps::slot_of(std::uint64_t key) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = key & mask;
  while (slots_[slot].swap >= 0 && slots_[slot].key != key) slot = (slot + 1) & mask;
  return slots_[slot];
}

RouteSwaps::Swap RouteSwaps::trace(const OriginRoutes& from, const Member& member,
                                   const ArcState& state) {
  const Route& gaining = from.routes[member.gaining_route];
  const Route& losing = from.routes[member.losing_route];
  gaining_.clear();
  losing_.clear();
  for (int one = std::max(gaining.step, 0), other = std::max(losing.step, 0); one != other;) {
    int& later = one > other ? one : other;
    (one > other ? gaining_ : losing_).push_back(from.steps[later].link);
    later = from.steps[later].previous;
  }
  const auto append_unshared = [&](const Route& route, const std::vector<int>& own,
                                   const std::vector<int>& other) {
    for (const int link : other) mark_[link] = 1;
    std::ranges::copy_if(own, std::back_inserter(elements),
                         [&](int link) { return mark_[link] == 0; });
    for (const int link : other) mark_[link] = 0;
    if (route.step == OriginRoutes::kAtHome)
      elements.push_back(state.home_of(from.layer, route.pair));
    return size_of(elements);
  };
  return {size_of(elements), append_unshared(gaining, gaining_, losing_),
          append_unshared(losing, losing_, gaining_)};
}

int RouteSwaps::find_swap(std::uint64_t key, const OriginRoutes& from, const Member& member,
                          const ArcState& state) {
  if (2 * swaps.size() > slots_.size()) {
    for (const Slot& old : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (old.swap >= 0) slot_of(old.key) = old;
    }
  }
  Slot& slot = slot_of(key);
  int last = -1;
  for (int index = slot.swap; index >= 0; index = swaps[last = index].sibling) {
    if (swaps[index].layer < 0 || swaps[index].layer == from.layer) return index;
  }
  Swap swap = last < 0 ? trace(from, member, state)
                       : Swap{swaps[last].begin, swaps[last].middle, swaps[last].end};
  const auto charge = state.layers->links_of(from.layer, state.charge);
  for (int i = swap.begin; i < swap.end; ++i) {
    if (elements[i] >= state.link_count()) continue;
    swap.offset += i < swap.middle ? charge[elements[i]] : -charge[elements[i]];
    if (state.charged[elements[i]] != 0) swap.layer = from.layer;
  }
  if (last < 0) {
    slot = {key, size_of(swaps)};
  } else {
    if (last == slot.swap) families.push_back(last);
    swaps[last].sibling = size_of(swaps);
  }
  swaps.push_back(swap);
  return size_of(swaps) - 1;
}

void RouteSwaps::clear() {
  swaps.clear();
  members.clear();
  elements.clear();
  families.clear();
  std::ranges::fill(slots_, Slot());
}

void RouteSwaps::add(int index, const OriginRoutes& from, const ArcState& state,
                     const ChoiceFilter& filter) {
  for (const OriginRoutes::Choice& choice : from.choices) {
    if (!filter.passes(choice)) continue;
    const int first = choice.first;
    const auto routes = std::span(from.routes).subspan(first, choice.count);
    const int home = state.home_of(from.layer, routes[0].pair);
    // Between two roads the difference is short, and is shared with other pairs.
    const auto busiest = std::ranges::max_element(routes, {}, [&](const Route& route) {
      return route.step == OriginRoutes::kAtHome && state.is_elastic(from.layer, route.pair)
                 ? -1
                 : route.flow;
    });
    const double part = busiest->flow / (size_of(routes) - 1);
    for (auto other = routes.begin(); other != routes.end(); ++other) {
      if (other == busiest) continue;
      Member member{0,
                    index,
                    first + static_cast<int>(other - routes.begin()),
                    first + static_cast<int>(busiest - routes.begin()),
                    other->flow,
                    part};
      std::uint64_t key = fingerprint_of(*other, home) - fingerprint_of(*busiest, home);
      if (key >> 63 != 0) {  // A difference and its opposite are one swap.
        key = -key;
        std::swap(member.gaining_route, member.losing_route);
        std::swap(member.gaining_flow, member.losing_flow);
      }
      member.swap = find_swap(key, from, member, state);
      swaps[member.swap].least -= member.gaining_flow;
      swaps[member.swap].most += member.losing_flow;
      members.push_back(member);
    }
  }
}

}  // namespace tollsweep
