#include "tollsweep/pricing/search/area/area_starts.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/network/graph.hpp"

#include "tollsweep/pricing/search/area/area_moves.hpp"

namespace tollsweep {
namespace {

constexpr int kMostRings = 7;
constexpr double kLeastRingGrowth = 1.5;  // In nodes.

// The allowed nodes outside the area, by their free-flow time from it.
std::vector<int> nearest_first(const AreaSpace& space, const NodeMask& area) {
  const Network& network = space.network();
  std::vector<std::vector<std::pair<int, double>>> ways(area.size());
  for (const Link& link : network.links) {
    if (!link.open()) continue;
    ways[link.from].emplace_back(link.to, link.free_flow_time);
    ways[link.to].emplace_back(link.from, link.free_flow_time);
  }
  Vector distance(area.size(), kInfinity);
  NodeQueue queue(size_of(area));
  for (const int node : nodes_in(area)) queue.offer({distance[node] = 0, node});
  std::vector<int> order;
  while (!queue.empty()) {
    const auto [reached, node] = queue.pop();
    if (area[node] == 0) order.push_back(node);
    for (const auto& [next, time] : ways[node]) {
      if (space.allowed()[next] != 0 && reached + time < distance[next])
        queue.offer({distance[next] = reached + time, next});
    }
  }
  return order;
}

// From the least area to the largest. Where a ring would cut off what must stay outside, it takes
// its nodes one by one, and does without those that would.
std::vector<NodeMask> rings_round(const AreaSpace& space, const NodeMask& least,
                                  const std::vector<int>& order) {
  const int first = size_of(nodes_in(least));
  const double span = 1 + 1.0 * size_of(order) / first;
  const int count =
      std::clamp(static_cast<int>(std::log(span) / std::log(kLeastRingGrowth)), 1, kMostRings);
  std::vector<NodeMask> rings = {least};
  for (int ring = 1; ring <= count; ++ring) {
    const auto nodes = std::span(order).first(
        ring == count ? order.size()
                      : std::lround(first * (std::pow(span, 1.0 * ring / count) - 1)));
    NodeMask mask = rings.back();
    for (const int node : nodes) mask[node] = 1;
    if (const std::optional<NodeMask> whole = space.mended(mask)) {
      rings.push_back(*whole);
      continue;
    }
    NodeMask grown = rings.back();
    for (const int node : nodes) {
      if (grown[node] != 0) continue;
      mask = grown;
      mask[node] = 1;
      grown = space.mended(mask).value_or(grown);
    }
    rings.push_back(std::move(grown));
  }
  return rings;
}

// The area that holds `inner`, lies in `outer` and has the fewest links on its line, as the least
// cut of a flow with one unit for each.
std::optional<NodeMask> narrowest_between(const AreaSpace& space, const NodeMask& inner,
                                          const NodeMask& outer) {
  struct Way {
    int head;
    int room;
  };
  std::vector<Way> ways;  // Each beside its reverse.
  std::vector<std::vector<int>> leaving(inner.size());
  for (const int road : space.roads()) {
    const Link& link = space.network().links[road];
    for (const auto& [tail, head] :
         {std::pair(link.to, link.from), std::pair(link.from, link.to)}) {
      leaving[tail].push_back(size_of(ways));
      ways.push_back(
          {head, takes(space.limits().rule, link.from == tail, link.to == tail) ? 1 : 0});
    }
  }
  for (;;) {
    NodeMask reached = inner;
    std::vector<int> nodes = nodes_in(inner);
    std::vector<int> way_in(inner.size());
    std::size_t next = 0;
    for (; next < nodes.size() && outer[nodes[next]] != 0; ++next) {
      for (const int way : leaving[nodes[next]]) {
        const auto [head, room] = ways[way];
        if (room == 0 || reached[head] != 0) continue;
        reached[head] = 1;
        way_in[head] = way;
        nodes.push_back(head);
      }
    }
    if (next == nodes.size() || inner[nodes[next]] != 0) return space.mended(std::move(reached));
    for (int node = nodes[next]; inner[node] == 0; node = ways[way_in[node] ^ 1].head) {
      --ways[way_in[node]].room;
      ++ways[way_in[node] ^ 1].room;
    }
  }
}

}  // namespace

AreaStarts area_starts(const AreaSpace& space, const NodeMask& least) {
  AreaStarts starts;
  const auto consider = [&](const std::optional<NodeMask>& area) {
    const int links = area ? size_of(space.links_of(*area)) : 0;
    if (links > 0 && (starts.fewest_links == 0 || links < starts.fewest_links))
      starts.fewest_links = links;
    if (space.may_charge(links) && std::ranges::count(starts.areas, *area) == 0)
      starts.areas.push_back(*area);
  };
  const std::vector<int> order = nearest_first(space, least);
  const std::vector<NodeMask> rings = rings_round(space, least, order);
  for (const NodeMask& ring : rings) consider(ring);
  const bool has_line =
      space.limits().rule == AreaRule::kCordon || space.limits().rule == AreaRule::kBoundary;
  for (int ring = 1; has_line && ring < size_of(rings); ++ring)
    consider(narrowest_between(space, rings[ring - 1], rings[ring]));
  if (has_line && starts.areas.empty()) consider(narrowest_between(space, least, space.allowed()));
  // Where nothing must stay outside, any one node might.
  const bool is_open = has_line && space.limits().within.empty();
  for (auto node = order.rbegin(); is_open && starts.areas.empty() && node != order.rend();
       ++node) {
    NodeMask outer = space.allowed();
    outer[*node] = 0;
    if (space.is_free(*node))
      consider(narrowest_between(space, least, space.with_zones(std::move(outer))));
  }
  if (!starts.areas.empty()) return starts;
  for (const Move& move : promising_moves(space, least, Vector(space.network().road_count()))) {
    NodeMask area = least;
    make_move(move, area);
    if (starts.areas.size() < kMostRings) consider(area);
  }
  return starts;
}

}  // namespace tollsweep
