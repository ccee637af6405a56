#include "input/demand/stranding.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

struct Licence {
  bool through_zones;
  bool closed_links;
  bool wrong_way;
};

// The links of a route, from its end back. Empty where there is none even with the licence.
std::vector<int> find_route(const Network& network, int origin, int destination, Licence licence,
                            const std::vector<int>& barred = {}) {
  std::vector<std::vector<int>> touching(network.node_count());
  for (int index = 0; index < network.link_count(); ++index) {
    const Link& link = network.links[index];
    if (link.open() || licence.closed_links) touching[link.from].push_back(index);
    if (licence.wrong_way) touching[link.to].push_back(index);
  }
  for (const int link : barred) std::erase(touching[network.links[link].from], link);
  const auto across = [&](int link, int node) {
    return network.links[link].from + network.links[link].to - node;
  };
  std::vector<int> reached_by(network.node_count(), -1);
  std::vector<int> reached = {origin};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    const int node = reached[next];
    if (node != origin && network.through[node] == 0 && !licence.through_zones) continue;
    for (const int link : touching[node]) {
      const int other = across(link, node);
      if (other == origin || reached_by[other] >= 0) continue;
      reached_by[other] = link;
      reached.push_back(other);
    }
  }
  std::vector<int> route;
  for (int node = destination; reached_by[node] >= 0; node = across(route.back(), node)) {
    route.push_back(reached_by[node]);
  }
  return route;
}

}  // namespace

std::string banned_turn_between(const Network& network, int origin, int destination,
                                const std::vector<int>& barred) {
  const std::vector<int> back = find_route(network, origin, destination, {}, barred);
  for (const Turn& turn : network.turns) {
    const auto is_this = [&](int later, int earlier) {
      return later == turn.to && earlier == turn.from;
    };
    if (!turn.banned() || std::ranges::adjacent_find(back, is_this) == back.end()) continue;
    const Link& from = network.links[turn.from];
    return fmt::format("from link {} to link {} at node {}{}", printable(from.id),
                       printable(network.links[turn.to].id), printable(network.node_ids[from.to]),
                       turn.listed ? "" : ", which network.unlisted_turns or u_turns bans");
  }
  return {};
}

std::string why_no_route(const Network& network, int origin, int destination) {
  if (const std::string turn = banned_turn_between(network, origin, destination); !turn.empty())
    return "no route but by a banned turn, such as " + turn;
  const auto route = [&](Licence licence) {
    return find_route(network, origin, destination, licence);
  };
  for (const int link : route({true, false, false})) {
    const int node = network.links[link].from;
    if (node == origin || network.through[node] != 0) continue;
    return fmt::format(
        "no route but through a centroid, such as node {}, which network.through_zones: true "
        "allows",
        printable(network.node_ids[node]));
  }
  for (const int link : route({true, true, false})) {
    if (network.links[link].open()) continue;
    return "no route but over a closed link, such as " + printable(network.links[link].id);
  }
  if (route({true, true, true}).empty()) return "no route, since no links join the two";
  if (std::ranges::count(network.links, origin, &Link::from) == 0) {
    return "no route, since no link leaves node " + printable(network.node_ids[origin]);
  }
  if (std::ranges::count(network.links, destination, &Link::to) == 0) {
    return "no route, since no link enters node " + printable(network.node_ids[destination]);
  }
  return "no route but against a one-way link";
}

}  // namespace tollsweep
