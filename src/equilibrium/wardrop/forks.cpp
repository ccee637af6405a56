#include "tollsweep/equilibrium/wardrop/forks.hpp"

#include <algorithm>
#include <unordered_set>
#include <utility>

namespace tollsweep {
namespace {

constexpr std::size_t kMostNeighbours = 64;  // Beyond as many again as there are marked forks.

// Two routes may part and meet several times, and each time is a fork.
void add_forks(std::span<const int> one, std::span<const int> other, const Network& network,
               std::unordered_set<std::uint64_t>& known, std::vector<Fork>& forks) {
  const auto tail = [&](int link) { return network.links[link].from; };
  for (std::size_t last = 0; last < one.size();) {
    const auto met = std::ranges::find(other, tail(one[last++]), tail);
    if (met == other.end()) continue;
    Fork fork{{one.begin(), one.begin() + static_cast<std::ptrdiff_t>(last)},
              {other.begin(), met + 1}};
    one = one.subspan(std::exchange(last, 0));
    other = other.subspan(fork.other.size());
    if (network.links[fork.one[0]].to != network.links[fork.other[0]].to) return;
    std::uint64_t key = 0;
    for (const int link : fork.one) key += arc_tag(link);
    for (const int link : fork.other) key -= arc_tag(link);
    if (known.insert(std::min(key, -key)).second) forks.push_back(std::move(fork));
  }
}

}  // namespace

std::vector<Fork> forks_near(const std::vector<bool>& marked, const RouteSwaps& swaps,
                             const Network& network) {
  std::vector<Fork> rest;
  std::unordered_set<std::uint64_t> known;
  for (const RouteSwaps::Swap& swap : swaps.swaps) {
    const auto one = std::span(swaps.elements).subspan(swap.begin, swap.middle - swap.begin);
    const auto other = std::span(swaps.elements).subspan(swap.middle, swap.end - swap.middle);
    const bool on_roads = std::max(one.back(), other.back()) < network.link_count();
    if (on_roads) add_forks(one, other, network, known, rest);
  }
  std::vector<Fork> near;
  std::vector<bool> reached = marked;
  const auto is_reached = [&](int link) { return static_cast<bool>(reached[link]); };
  for (std::size_t most = SIZE_MAX; near.size() < most;) {
    const auto first = std::stable_partition(rest.begin(), rest.end(), [&](const Fork& fork) {
      return std::ranges::none_of(fork.one, is_reached) &&
             std::ranges::none_of(fork.other, is_reached);
    });
    const std::span ring(first, rest.end());
    if (ring.empty()) break;
    if (near.empty()) most = 2 * ring.size() + kMostNeighbours;
    for (Fork& fork : ring) {
      for (const int link : fork.one) reached[link] = true;
      for (const int link : fork.other) reached[link] = true;
      if (near.size() < most) near.push_back(std::move(fork));
    }
    rest.erase(first, rest.end());
  }
  return near;
}

}  // namespace tollsweep
