#include "tollsweep/equilibrium/wardrop/route_swaps.hpp"

#include <algorithm>
#include <bit>

namespace tollsweep {
namespace {

RouteSwaps::Ways ways_in(std::span<const int> all, int begin, int middle, int end, bool opposed) {
  const auto side = all.subspan(begin, middle - begin);
  const auto tree = all.subspan(middle, end - middle);
  return {opposed ? tree : side, opposed ? side : tree};
}

}  // namespace

RouteSwaps::Swap RouteSwaps::append_elements(int layer, const Ways& ways, const ArcState& state) {
  const int begin = size_of(elements);
  if (state.layers->routing().plain) {
    for (const auto side : {ways.gaining, ways.losing})
      elements.insert(elements.end(), side.begin(), side.end());
    if (state.layers->period_count() > 1) {
      for (int& way : std::span(elements).subspan(begin)) way = state.element_of(layer, way);
    }
    return {begin, begin + size_of(ways.gaining), size_of(elements)};
  }
  int middle = begin;
  const auto keep = [&](int element, float sign) {
    elements.push_back(element);
    middle += sign > 0 ? 1 : 0;
  };
  const auto is_home = [&](int way) { return way >= state.layers->edge_count(); };
  if (is_home(ways.gaining[0])) keep(state.element_of(layer, ways.gaining[0]), 1);
  for (const auto& [side, sign] : {std::pair(ways.gaining, 1.0F), std::pair(ways.losing, -1.0F)}) {
    for (const int way : side)
      net_.add(is_home(way) ? Routing::kNone : state.element_of(layer, way), sign);
  }
  net_.drain(keep);
  if (is_home(ways.losing[0])) keep(state.element_of(layer, ways.losing[0]), -1);
  return {begin, middle, size_of(elements)};
}

int RouteSwaps::add_swap(const Options::Option& option, bool opposed, std::span<const int> traced,
                         const ArcState& state) {
  const int index = size_of(swaps);
  const std::uint64_t key = opposed ? -option.key : option.key;
  const Ways ways = ways_in(traced, option.begin, option.middle, option.end, opposed);
  if (const int* first = first_between_.find(key)) {
    const Swap head = swaps[*first];
    if (head.sibling < 0) families.push_back(*first);
    swaps[*first].sibling = index;
    swaps.push_back({head.begin, head.middle, head.end, head.sibling});
  } else {
    first_between_.add(key, index);
    swaps.push_back(append_elements(option.layer, ways, state));
  }
  swaps.back().offset = opposed ? -option.offset : option.offset;
  if (!keeps_ways_) return index;
  const int begin = size_of(ways_);
  for (const auto side : {ways.gaining, ways.losing})
    ways_.insert(ways_.end(), side.begin(), side.end());
  ranges_.push_back({begin, begin + size_of(ways.gaining), size_of(ways_)});
  return index;
}

RouteSwaps::Ways RouteSwaps::ways_of(int swap) const {
  if (keeps_ways_)
    return ways_in(ways_, ranges_[swap].begin, ranges_[swap].middle, ranges_[swap].end, false);
  return ways_in(elements, swaps[swap].begin, swaps[swap].middle, swaps[swap].end, false);
}

void RouteSwaps::clear(const Layers& layers, bool by_ways) {
  swaps.clear();
  members.clear();
  elements.clear();
  families.clear();
  swap_of_.clear();
  first_between_.clear();
  ranges_.clear();
  ways_.clear();
  keeps_ways_ = by_ways && (!layers.routing().plain || layers.period_count() > 1);
  if (!layers.routing().plain) net_ = NetLinks(layers.link_count());
}

void RouteSwaps::add(const Options& options, const ArcState& state) {
  for (const Options::Option& option : options.all) {
    // A difference and its opposite are one swap.
    const bool opposed = option.key == 0 ? option.offset < 0 : option.key >> 63 != 0;
    std::uint64_t key = option.key;
    for (int i = option.begin; keeps_ways_ && i < option.end; ++i) {
      const std::uint64_t tag = scramble(arc_tag(options.ways[i]));
      key += i < option.middle ? tag : -tag;
    }
    const double offset = (opposed ? -option.offset : option.offset) + 0.0;
    key = (opposed ? -key : key) + scramble(scramble(std::bit_cast<std::uint64_t>(offset)));
    const int* known = swap_of_.find(key);
    const int swap = known != nullptr ? *known : add_swap(option, opposed, options.ways, state);
    if (known == nullptr) swap_of_.add(key, swap);
    const Member& member = members.emplace_back(Member{swap, option.origin, option.index, opposed,
                                                       opposed ? -option.most : option.least,
                                                       opposed ? -option.least : option.most});
    swaps[swap].least += member.least;
    swaps[swap].most += member.most;
  }
}

}  // namespace tollsweep
