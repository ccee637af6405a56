#include "tollsweep/network/periods.hpp"

#include <algorithm>
#include <map>
#include <unordered_set>
#include <utility>

#include "tollsweep/base/text.hpp"

namespace tollsweep {

Network period_network(const Network& day, int period) {
  const auto own_part = [&](const auto& per_link) {
    const auto first = per_link.begin() + day.link_in(period, 0);
    return std::vector(first, first + day.road_count());
  };
  Network network{day.node_ids, day.through, own_part(day.links), {}};
  for (int users = 0; users < size_of(day.classes); ++users) {
    const auto [begin, end] = pairs_of_segment(day, day.segment_of(users, period));
    network.pairs.insert(network.pairs.end(), day.pairs.begin() + begin, day.pairs.begin() + end);
  }
  for (OdPair& pair : network.pairs) pair.period = 0;
  network.classes = day.classes;
  for (UserClass& users : network.classes) users.retiming = 0;
  network.units_per_hour = day.units_per_hour;
  if (!day.fixed_tolls.empty()) network.fixed_tolls = own_part(day.fixed_tolls);
  network.turns = day.turns;
  network.external_costs = day.external_costs;
  return network;
}

bool is_ever_open(const Network& network, int road) {
  for (int period = 0; period < network.period_count(); ++period) {
    if (network.links[network.link_in(period, road)].open()) return true;
  }
  return false;
}

std::vector<int> open_roads(const Network& network) {
  std::vector<int> roads;
  for (int road = 0; road < network.road_count(); ++road) {
    if (is_ever_open(network, road)) roads.push_back(road);
  }
  return roads;
}

std::vector<int> roads_of(const Network& network, const std::vector<int>& arcs) {
  if (network.period_count() == 1) return arcs;
  std::vector<int> roads;
  std::unordered_set<int> seen;
  for (const int arc : arcs) {
    if (seen.insert(network.road_of(arc)).second) roads.push_back(network.road_of(arc));
  }
  return roads;
}

std::vector<int> links_in(const Network& network, const std::vector<int>& roads,
                          std::vector<int> periods) {
  if (periods.empty()) {
    periods.resize(network.period_count());
    std::iota(periods.begin(), periods.end(), 0);
  }
  std::vector<int> links;
  for (const int period : periods) {
    for (const int road : roads) links.push_back(network.link_in(period, road));
  }
  return links;
}

std::vector<std::string> period_names(const Network& network) {
  std::vector<std::string> names(network.periods.size());
  std::ranges::transform(network.periods, names.begin(), &Period::name);
  return names;
}

std::optional<int> find_period(const Network& network, std::string_view name) {
  for (int period = 0; period < size_of(network.periods); ++period) {
    if (network.periods[period].name == name) return period;
  }
  return std::nullopt;
}

std::string listed_periods(const Network& network) {
  return network.periods.empty() ? "none" : printable(list_some(period_names(network), 30), 400);
}

std::string_view period_name(const Network& network, int period) {
  return network.periods.empty() ? std::string_view() : network.periods[period].name;
}

std::vector<DailyOrigin> daily_origins(const Network& network, int user_class) {
  const auto [begin, end] = pairs_of_class(network, user_class);
  std::vector<Origin> origins = origins_of(network, begin, end);
  if (network.period_count() > 1) std::ranges::stable_sort(origins, {}, &Origin::node);
  std::vector<DailyOrigin> daily;
  for (const Origin& origin : origins) {
    if (daily.empty() || daily.back().front().node != origin.node) daily.emplace_back();
    daily.back().push_back(origin);
  }
  return daily;
}

std::vector<DailyOrigin> daily_origins(const Network& network) {
  std::vector<DailyOrigin> all;
  for (int users = 0; users < size_of(network.classes); ++users)
    std::ranges::move(daily_origins(network, users), std::back_inserter(all));
  return all;
}

double trips_from(const Network& network, const DailyOrigin& origin) {
  double trips = 0;
  for (const Origin& each : origin) trips += trips_from(network, each);
  return trips;
}

Vector trips_by_period(const Network& network) {
  Vector trips(network.period_count());
  for (const OdPair& pair : network.pairs) trips[pair.period] += pair.trips;
  return trips;
}

int peak_period(const Network& network) {
  Vector rate = trips_by_period(network);
  for (int period = 0; period < size_of(network.periods); ++period)
    rate[period] /= network.periods[period].capacity_hours;
  return static_cast<int>(std::ranges::max_element(rate) - rate.begin());
}

bool has_retiming(const Network& network) {
  return std::ranges::any_of(network.classes,
                             [](const UserClass& users) { return users.retiming > 0; });
}

Rings::Rings(const Network& network) : next_(network.pairs.size()) {
  std::map<std::string_view, int> groups;
  for (int period = 0; period < network.period_count(); ++period) {
    const std::string_view name =
        network.periods.empty() ? std::string_view() : network.periods[period].group;
    group_of_.push_back(groups.try_emplace(name, size_of(groups)).first->second);
  }
  group_count_ = size_of(groups);

  // By group and destination.
  std::vector<int> latest(groups.size() * network.node_ids.size(), -1);
  for (const DailyOrigin& origin : daily_origins(network)) {
    for (const auto& [node, begin, end] : origin) {
      for (int pair = begin; pair < end; ++pair) {
        const OdPair& od = network.pairs[pair];
        const int before = std::exchange(
            latest[group_of_[od.period] * network.node_count() + od.destination], pair);
        const bool joins = before >= 0 && network.pairs[before].origin == node &&
                           network.pairs[before].user_class == od.user_class;
        next_[pair] = joins ? std::exchange(next_[before], pair) : pair;
      }
    }
  }
}

std::string_view period_of(const Network& network, const Count& count) {
  const int period = network.period_of(count.links.front());
  return period == network.period_of(count.links.back()) ? period_name(network, period) : "";
}

}  // namespace tollsweep
