#include "tollsweep/network/links_in_play.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/link_times.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

// A link's time over a long trip's. No ordinary toll makes a detour of the first length worthwhile.
constexpr double kRemote = 10;
constexpr double kPlaceholder = 50;
constexpr double kLongTripShare = 0.9;  // Of the trips, those that are no longer than a long one.
// A city's origins are sampled for the trip times, and are pooled into this many for their reach.
constexpr int kMostOrigins = 16;

using Flags = std::vector<bool>;
using Zone = std::vector<Origin>;  // One for each class that starts there.

std::vector<Zone> zones_of(const Network& network) {
  std::map<std::string_view, Zone> by_id;  // The nodes' numbers follow the order of the links.
  for (const Origin& origin : origins_of(network))
    by_id[network.node_ids[origin.node]].push_back(origin);
  std::vector<Zone> zones;
  zones.reserve(by_id.size());
  for (auto& [id, zone] : by_id) zones.push_back(std::move(zone));
  return zones;
}

// Where `load` is given, the trips are added to it.
double long_trip_time(const Network& network, const std::vector<Zone>& zones, const Vector& time,
                      Vector* load) {
  const Routing routing(network);
  FastestRoutes routes(network, routing, time);
  std::vector<std::pair<double, double>> trips_by_time;
  double total = 0;
  const int count = std::min(size_of(zones), kMostOrigins);
  for (int sample = 0; sample < count; ++sample) {
    const Zone& zone = zones[sample * zones.size() / count];
    routes.start_at(zone.front().node);
    for (const auto& [node, begin, end] : zone) {
      for (const OdPair& pair : std::span(network.pairs).subspan(begin, end - begin)) {
        trips_by_time.emplace_back(routes.time_to(pair.destination), pair.trips);
        total += pair.trips;
        if (load == nullptr) continue;
        for (const int link : routes.links_to(pair.destination))
          (*load)[link] += network.classes[pair.user_class].pce * pair.trips;
      }
    }
  }
  std::ranges::sort(trips_by_time);
  double shorter = 0;
  for (const auto& [trip_time, trips] : trips_by_time) {
    shorter += trips;
    if (shorter >= kLongTripShare * total && trip_time > 0) return trip_time;
  }
  return kInfinity;
}

// Congestion can make a road worth taking that is absurd at free flow. So where there is one, the
// trips are timed again with all of them on their free-flow routes.
double long_trip_time(const Network& network, const std::vector<Zone>& zones) {
  Vector time;
  for (const Link& link : network.links) time.push_back(link.open() ? link.free_flow_time : 0);
  const double free_flow = long_trip_time(network, zones, time, nullptr);
  if (time.empty() || (std::ranges::max(time) <= kRemote * free_flow && free_flow < kInfinity))
    return free_flow;
  Vector load(time.size());
  long_trip_time(network, zones, time, &load);
  const LinkTimes times(network);
  for (int link = 0; link < size_of(time); ++link) time[link] = times.at(link, load[link]).time;
  return long_trip_time(network, zones, time, nullptr);
}

// A road that ends at no zone leads only back the way that it came.
void drop_dead_ends(const Network& network, Flags& candidate) {
  Flags is_zone(network.node_ids.size());
  for (const OdPair& pair : network.pairs) is_zone[pair.origin] = is_zone[pair.destination] = true;
  std::vector<std::vector<int>> neighbours(is_zone.size());
  for (int link = 0; link < network.link_count(); ++link) {
    if (!candidate[link]) continue;
    neighbours[network.links[link].from].push_back(network.links[link].to);
    neighbours[network.links[link].to].push_back(network.links[link].from);
  }
  std::vector<int> left;  // Per node, its neighbours that are not dead ends.
  std::vector<int> ends;
  for (int node = 0; node < size_of(neighbours); ++node) {
    std::vector<int>& own = neighbours[node];
    own = distinct(std::move(own));
    left.push_back(size_of(own));
    if (own.size() == 1 && !is_zone[node]) ends.push_back(node);
  }
  Flags dead(is_zone.size());
  while (!ends.empty()) {
    const int node = ends.back();
    ends.pop_back();
    dead[node] = true;
    for (const int next : neighbours[node]) {
      if (--left[next] == 1 && !is_zone[next]) ends.push_back(next);
    }
  }
  for (int link = 0; link < network.link_count(); ++link) {
    if (dead[network.links[link].from] || dead[network.links[link].to]) candidate[link] = false;
  }
}

// The links that a walk from `starts` takes along `next`. It never enters a lone start, nor leaves
// a lone end.
Flags walked(const Network& network, const std::vector<std::vector<int>>& next, int Link::*far_end,
             std::vector<int> starts, const std::vector<int>& ends) {
  const int lone_start = starts.size() == 1 ? starts[0] : -1;
  const int lone_end = ends.size() == 1 ? ends[0] : -1;
  Flags taken(network.links.size());
  Flags seen(network.node_ids.size());
  for (const int node : starts) seen[node] = true;
  for (std::vector<int>& open = starts; !open.empty();) {
    const int from = open.back();
    open.pop_back();
    for (const int link : next[from]) {
      const int node = network.links[link].*far_end;
      taken[link] = node != lone_start;
      if (!seen[node] && network.through[node] != 0 && node != lone_end) open.push_back(node);
      seen[node] = true;
    }
  }
  return taken;
}

std::vector<int> links_between_zones(const Network& network, const std::vector<Zone>& zones,
                                     const Flags& candidate) {
  std::vector<std::vector<int>> leaving(network.node_ids.size());
  std::vector<std::vector<int>> entering(network.node_ids.size());
  for (int link = 0; link < network.link_count(); ++link) {
    if (!candidate[link]) continue;
    leaving[network.links[link].from].push_back(link);
    entering[network.links[link].to].push_back(link);
  }
  Flags used(candidate.size());
  for (int pool = 0; pool < std::min(size_of(zones), kMostOrigins); ++pool) {
    std::vector<int> origins, destinations;
    Flags listed(network.node_ids.size());
    for (int zone = pool; zone < size_of(zones); zone += kMostOrigins) {
      origins.push_back(zones[zone].front().node);
      for (const auto& [node, begin, end] : zones[zone]) {
        for (const OdPair& pair : std::span(network.pairs).subspan(begin, end - begin)) {
          if (!listed[pair.destination]) destinations.push_back(pair.destination);
          listed[pair.destination] = true;
        }
      }
    }
    const Flags onwards = walked(network, leaving, &Link::to, origins, destinations);
    const Flags back = walked(network, entering, &Link::from, destinations, origins);
    for (int link = 0; link < size_of(used); ++link)
      used[link] = used[link] || (onwards[link] && back[link]);
  }
  std::vector<int> links;
  for (int link = 0; link < size_of(used); ++link) {
    if (used[link]) links.push_back(link);
  }
  return links;
}

// `network` has one period, whose links in the day begin at `first_link`.
void add_period(const Network& network, int first_link, LinksInPlay& day) {
  const std::vector<Zone> zones = zones_of(network);
  const double long_trip = long_trip_time(network, zones);
  std::vector<int> bans(network.links.size());
  for (const UserClass& users : network.classes) {
    for (const int link : users.banned) ++bans[link];
  }
  Flags candidate;
  for (int index = 0; index < network.link_count(); ++index) {
    const Link& link = network.links[index];
    if (link.open() && link.free_flow_time > kPlaceholder * long_trip)
      day.placeholders.push_back(first_link + index);
    candidate.push_back(link.open() && link.free_flow_time <= kRemote * long_trip &&
                        link.from != link.to && bans[index] < size_of(network.classes));
  }
  drop_dead_ends(network, candidate);
  for (const int link : links_between_zones(network, zones, candidate))
    day.links.push_back(first_link + link);
}

}  // namespace

LinksInPlay::LinksInPlay(const Network& network) {
  if (network.periods.empty()) add_period(network, 0, *this);
  for (int period = 0; period < size_of(network.periods); ++period)
    add_period(period_network(network, period), network.link_in(period, 0), *this);
  const double square =
      mean([&](int link) { return std::pow(network.links[link].free_flow_time, 2); });
  if (square > 0) time_scale = std::sqrt(square);
}

}  // namespace tollsweep
