#include "tollsweep/equilibrium/wardrop/forks.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

namespace tollsweep {
namespace {

constexpr std::size_t kMostNeighbours = 64;  // Beyond as many again as there are marked forks.

class ForkList {
 public:
  ForkList(const Routing& routing, std::span<const double> surcharge)
      : routing_(routing), surcharge_(surcharge) {}

  // Two routes may part and meet several times, and each time is a fork.
  void add_all(std::span<const int> one, std::span<const int> other) {
    const auto tail = [&](int edge) { return routing_.ends[edge].tail; };
    for (std::size_t last = 0; last < one.size();) {
      const auto met = std::ranges::find(other, tail(one[last++]), tail);
      if (met == other.end()) continue;
      Branches branches{{one.begin(), one.begin() + static_cast<std::ptrdiff_t>(last)},
                        {other.begin(), met + 1}};
      one = one.subspan(std::exchange(last, 0));
      other = other.subspan(branches.other.size());
      if (routing_.ends[branches.one[0]].head != routing_.ends[branches.other[0]].head) return;
      add(std::move(branches));
    }
  }

  std::vector<Fork> forks;

 private:
  void add(Branches branches) {
    std::uint64_t by_edges = 0;
    std::uint64_t by_links = 0;
    double offset = 0;
    for (const bool gains : {true, false}) {
      for (const int edge : gains ? branches.one : branches.other) {
        const int link = routing_.link[edge];
        const std::uint64_t tag = link == Routing::kNone ? 0 : arc_tag(link);
        by_edges += gains ? arc_tag(edge) : -arc_tag(edge);
        by_links += gains ? tag : -tag;
        offset += gains ? surcharge_[edge] : -surcharge_[edge];
      }
    }
    if (!known_.insert(std::min(by_edges, -by_edges)).second) return;
    if (by_links > -by_links) {
      branches.one.swap(branches.other);
      by_links = -by_links;
      offset = -offset;
    }
    const double rounded = static_cast<float>(offset) + 0.0F;
    const auto [place, is_new] = place_of_.try_emplace(hash_of(by_links, rounded), forks.size());
    (is_new ? forks.emplace_back() : forks[place->second]).push_back(std::move(branches));
  }

  const Routing& routing_;
  std::span<const double> surcharge_;
  std::unordered_set<std::uint64_t> known_;
  std::unordered_map<std::uint64_t, std::size_t> place_of_;
};

}  // namespace

std::vector<Fork> forks_near(const std::vector<bool>& marked, const RouteSwaps& swaps,
                             const Routing& routing, std::span<const double> surcharge) {
  ForkList list(routing, surcharge);
  for (int swap = 0; swap < size_of(swaps.swaps); ++swap) {
    const auto [one, other] = swaps.ways_of(swap);
    if (std::max(one.back(), other.back()) < routing.edge_count()) list.add_all(one, other);
  }
  std::vector<Fork>& rest = list.forks;
  std::vector<Fork> near;
  std::vector<bool> reached = marked;
  const auto is_reached = [&](int edge) { return static_cast<bool>(reached[edge]); };
  const auto is_far = [&](const Branches& branches) {
    return std::ranges::none_of(branches.one, is_reached) &&
           std::ranges::none_of(branches.other, is_reached);
  };
  for (std::size_t most = SIZE_MAX; near.size() < most;) {
    const auto first = std::stable_partition(rest.begin(), rest.end(), [&](const Fork& fork) {
      return std::ranges::all_of(fork, is_far);
    });
    const std::span ring(first, rest.end());
    if (ring.empty()) break;
    if (near.empty()) most = 2 * ring.size() + kMostNeighbours;
    for (Fork& fork : ring) {
      for (const auto& [one, other] : fork) {
        for (const int edge : one) reached[edge] = true;
        for (const int edge : other) reached[edge] = true;
      }
      if (near.size() < most) near.push_back(std::move(fork));
    }
    rest.erase(first, rest.end());
  }
  return near;
}

}  // namespace tollsweep
