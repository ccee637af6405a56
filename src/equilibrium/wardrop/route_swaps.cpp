#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

#include <algorithm>
#include <utility>

namespace tollsweep {
RouteSwaps::Slot& RouteSwaps::slot_of(std::uint64_t key) {
  const std::size_t mask = slots_.size() - 1;
  std::size_t slot = key & mask;
  while (slots_[slot].swap >= 0 && slots_[slot].key != key) slot = (slot + 1) & mask;
  return slots_[slot];
}

int RouteSwaps::find_swap(const Options::Option& option, bool opposed, std::span<const int> traced,
                          const ArcState& state) {
  const std::uint64_t key = opposed ? -option.key : option.key;
  if (2 * swaps.size() > slots_.size()) {
    for (const Slot& old : std::exchange(slots_, std::vector<Slot>(4 * slots_.size()))) {
      if (old.swap >= 0) slot_of(old.key) = old;
    }
  }
  Slot& slot = slot_of(key);
  int last = -1;
  for (int index = slot.swap; index >= 0; index = swaps[last = index].sibling) {
    if (swaps[index].layer < 0 || swaps[index].layer == option.layer) return index;
  }
  const auto append = [&](bool side) {
    const int begin = side ? option.begin : option.middle;
    const int end = side ? option.middle : option.end;
    elements.insert(elements.end(), traced.begin() + begin, traced.begin() + end);
    return size_of(elements);
  };
  Swap swap = last < 0 ? Swap{size_of(elements), append(!opposed), append(opposed)}
                       : Swap{swaps[last].begin, swaps[last].middle, swaps[last].end};
  const auto charge = state.layers->links_of(option.layer, state.charge);
  for (int i = swap.begin; i < swap.end; ++i) {
    if (elements[i] >= state.link_count()) continue;
    swap.offset += i < swap.middle ? charge[elements[i]] : -charge[elements[i]];
    if (state.charged[elements[i]] != 0) swap.layer = option.layer;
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

void RouteSwaps::add(const Options& options, const ArcState& state) {
  for (const Options::Option& option : options.all) {
    const bool opposed = option.key >> 63 != 0;  // A difference and its opposite are one swap.
    const Member& member = members.emplace_back(Member{
        find_swap(option, opposed, options.elements, state), option.origin, option.index, opposed,
        opposed ? -option.most : option.least, opposed ? -option.least : option.most});
    swaps[member.swap].least += member.least;
    swaps[member.swap].most += member.most;
  }
}

}  // namespace tollsweep
