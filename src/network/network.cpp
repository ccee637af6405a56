#include "tollsweep/network/network.hpp"

#include <algorithm>

namespace tollsweep {

bool is_large(const Network& network) {
  constexpr int kMostSmallLinks = 300;
  constexpr int kMostSmallPairs = 1000;  // Of one segment, so that dividing trips changes nothing.
  for (int segment = 0; segment < network.segment_count(); ++segment) {
    const auto [begin, end] = pairs_of_segment(network, segment);
    if (end - begin > kMostSmallPairs) return true;
  }
  return network.road_count() > kMostSmallLinks;
}

double trips_from(const Network& network, const Origin& origin) {
  double trips = 0;
  for (int pair = origin.begin; pair < origin.end; ++pair) trips += network.pairs[pair].trips;
  return trips;
}

std::vector<Origin> origins_of(const Network& network) {
  return origins_of(network, 0, size_of(network.pairs));
}

std::vector<Origin> origins_of(const Network& network, int begin_pair, int end_pair) {
  std::vector<Origin> origins;
  for (int pair = begin_pair; pair < end_pair; ++pair) {
    const OdPair& od = network.pairs[pair];
    if (origins.empty() || origins.back().node != od.origin ||
        network.segment_of(network.pairs[pair - 1]) != network.segment_of(od)) {
      origins.push_back({od.origin, pair, pair});
    }
    ++origins.back().end;
  }
  return origins;
}

std::pair<int, int> pairs_of_class(const Network& network, int user_class) {
  return {pairs_of_segment(network, network.segment_of(user_class, 0)).first,
          pairs_of_segment(network, network.segment_of(user_class + 1, 0)).first};
}

std::pair<int, int> pairs_of_segment(const Network& network, int segment) {
  const auto first_of = [&](int wanted) {
    const auto segment_of = [&](const OdPair& pair) { return network.segment_of(pair); };
    return static_cast<int>(std::ranges::lower_bound(network.pairs, wanted, {}, segment_of) -
                            network.pairs.begin());
  };
  return {first_of(segment), first_of(segment + 1)};
}

int arc_count(const Network& network) {
  const bool elastic = std::ranges::any_of(network.pairs, &OdPair::elastic);
  return network.link_count() + (elastic ? size_of(network.pairs) : 0);
}

double total_trips(const Network& network) {
  double trips = 0;
  for (const OdPair& pair : network.pairs) trips += pair.trips;
  return trips;
}

std::span<const Turn> listed_turns(const Network& network) {
  return {network.turns.begin(), std::ranges::partition_point(network.turns, &Turn::listed)};
}

bool has_own_tolls(const Network& network) {
  return !network.fixed_tolls.empty() ||
         std::ranges::any_of(network.links, [](const Link& link) { return link.toll > 0; });
}

bool has_counts_by_class(const Network& network) {
  return std::ranges::any_of(
      network.counts, [](const Count& count) { return count.user_class != Count::kAllVehicles; });
}

bool values_of_time_vary(const Network& network) {
  return std::ranges::any_of(network.classes, &ValueOfTime::varies, &UserClass::value_of_time);
}

double mean_value_of_time(const Network& network) {
  if (!network.in_money()) return 1;
  double total = 0;
  for (const UserClass& users : network.classes) total += users.value_of_time.mean();
  return total / size_of(network.classes) / network.units_per_hour;
}

const std::string& arc_id(const Network& network, int arc) {
  static const std::string none;
  if (arc < network.link_count()) return network.links[arc].id;
  return network.no_travel_ids.empty() ? none : network.no_travel_ids[arc - network.link_count()];
}

std::vector<std::string> arc_ids(const Network& network, const std::vector<int>& arcs) {
  std::vector<std::string> ids(arcs.size());
  std::ranges::transform(arcs, ids.begin(), [&](int arc) { return arc_id(network, arc); });
  return ids;
}

std::unordered_map<std::string, int> arcs_by_id(const Network& network) {
  std::unordered_map<std::string, int> arc_of;
  for (int arc = 0, count = arc_count(network); arc < count; ++arc) {
    if (!arc_id(network, arc).empty()) arc_of.try_emplace(arc_id(network, arc), arc);
  }
  return arc_of;
}

const std::string& zone_id(const Network& network, int node) {
  return network.zone_ids.empty() || network.zone_ids[node].empty() ? network.node_ids[node]
                                                                    : network.zone_ids[node];
}

std::vector<Position> line_of(const Network& network, int link) {
  const Geometry& geometry = network.geometry;
  const int road = network.road_of(link);
  if (!geometry.courses.empty() && !geometry.courses[road].empty()) return geometry.courses[road];
  if (geometry.empty()) return {};
  const Position from = geometry.nodes[network.links[link].from];
  const Position to = geometry.nodes[network.links[link].to];
  if (!from.known() || !to.known()) return {};
  return {from, to};
}

Vector counts_by_link(const Network& network) {
  Vector counts(network.road_count());
  std::vector<int> periods(counts.size());
  for (const Count& count : network.counts) {
    if (count.user_class != Count::kAllVehicles) continue;
    const std::vector<int>& links = count.links;
    const int road = network.road_of(links[0]);
    if (std::ranges::any_of(links, [&](int link) { return network.road_of(link) != road; }))
      continue;
    counts[road] += count.vehicles;
    periods[road] += size_of(links);
  }
  for (int road = 0; road < size_of(counts); ++road) {
    if (periods[road] != network.period_count()) counts[road] = kMissing;
  }
  return counts;
}

std::string time_units(double units_per_hour) {
  if (units_per_hour == 0) return "time units";
  if (units_per_hour == 1) return "hours";
  return units_per_hour == 60 ? "minutes" : "seconds";
}

std::string toll_units(const Network& network) {
  if (!network.in_money()) return time_units(network);
  return network.currency.empty() ? "money" : network.currency;
}

std::vector<std::string> class_names(const Network& network) {
  std::vector<std::string> names(network.classes.size());
  std::ranges::transform(network.classes, names.begin(), &UserClass::name);
  return names;
}

std::vector<std::string> link_ids(const Network& network) {
  std::vector<std::string> ids(network.road_count());
  std::ranges::transform(std::span(network.links).first(ids.size()), ids.begin(), &Link::id);
  return ids;
}

}  // namespace tollsweep
