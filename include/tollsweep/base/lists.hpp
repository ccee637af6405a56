// Some of a list's items.
#pragma once

#include <algorithm>
#include <numeric>
#include <span>
#include <vector>

namespace tollsweep {

// Sorted, and each once.
template <typename Item>
std::vector<Item> distinct(std::vector<Item> items) {
  std::ranges::sort(items);
  items.erase(std::unique(items.begin(), items.end()), items.end());
  return items;
}

// The places from 0 to `count`, in the order of `key(place)`. Ties keep theirs.
template <typename Before = std::ranges::less>
std::vector<int> places_by(std::size_t count, auto key, Before before = {}) {
  std::vector<int> places(count);
  std::iota(places.begin(), places.end(), 0);
  std::ranges::stable_sort(places, before, key);
  return places;
}

// Those whose `member` is `key`, of items that are sorted by it.
template <typename Item>
std::span<const Item> items_with(const std::vector<Item>& items, int Item::*member, int key) {
  return {std::ranges::lower_bound(items, key, {}, member),
          std::ranges::upper_bound(items, key, {}, member)};
}

// At most so many, evenly spaced from the first to the last. `most` is above one.
template <typename Item>
std::vector<Item> spread_out(const std::vector<Item>& items, std::size_t most) {
  if (items.size() <= most) return items;
  std::vector<Item> some;
  for (std::size_t i = 0; i < most; ++i) some.push_back(items[i * (items.size() - 1) / (most - 1)]);
  return some;
}

}  // namespace tollsweep
