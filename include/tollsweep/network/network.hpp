// A road network and its demand.
//
// An *arc* is anything that has a cost and a flow: the real links come first, and where any OD pair
// may choose not to travel they are followed by one no-travel option for each pair. Tolls, costs
// and flows are vectors over arcs.
//
// A day has a link for each *road* in each period, period by period. So a road's number is that of
// its link in the first. Without periods, the roads are the links.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/base/vector.hpp"
#include "tollsweep/network/geometry.hpp"
#include "tollsweep/network/user_class.hpp"

namespace tollsweep {

enum class DelayFunction : std::uint8_t { kBpr, kConical, kAkcelik };

// time = free_flow_time + delay * f(r), with r = (flow + preload) / capacity and f one of
//   BPR      r^power
//   conical  1 + sqrt(shape^2 (1 - r)^2 + power^2) - shape (1 - r) - power
//   Akcelik  r - 1 + sqrt((r - 1)^2 + shape r)
struct Link {
  std::string id;
  int from = 0;
  int to = 0;
  double free_flow_time = 0;  // Infinite on a closed link.
  double delay = 0;
  double capacity = 1;
  double power = 1;
  double fixed_cost = 0;  // Length and existing tolls, in time units. Not part of travel time.
  double toll = 0;        // The existing toll, where tolls are money. It is not in `fixed_cost`.
  double length = 0;
  double preload = 0;
  DelayFunction function = DelayFunction::kBpr;
  double shape = 0;

  bool open() const { return free_flow_time < kInfinity; }
  bool operator==(const Link&) const = default;
};

struct OdPair {
  int origin = 0;
  int destination = 0;
  double trips = 0;                   // Potential demand where there is a no-travel option.
  double no_travel_cost = kInfinity;  // Infinite where everybody travels.
  int user_class = 0;
  int period = 0;

  bool elastic() const { return no_travel_cost < kInfinity; }
};

struct Period {
  std::string name;
  double hours = 1;
  double capacity_hours = 1;  // Its links' capacities are so many times an hour's.
  std::string group = {};     // Trips move only between periods of one group.
};

// From one road straight on to another.
struct Turn {
  int from = 0;
  int to = 0;
  double penalty = 0;  // A time, which nobody misjudges. Infinite where the turn is banned.
  bool listed = true;  // Otherwise a general rule bans it, and it is not reported on.

  bool banned() const { return penalty == kInfinity; }
};

// The vehicles that were seen on one link, or on several together.
struct Count {
  static constexpr int kAllVehicles = -1;

  std::vector<int> links;  // Sorted.
  double vehicles = 0;
  // These two are read for a calibration alone.
  int user_class = kAllVehicles;
  double error = 0;  // Its standard deviation; zero where the file gives none.

  bool covers(int users) const { return user_class == kAllVehicles || user_class == users; }
  double total_of(const Vector& flow) const {
    double total = 0;
    for (const int link : links) total += flow[link];
    return total;
  }
};

struct Network {
  std::vector<std::string> node_ids;
  std::vector<std::uint8_t> through;  // Per node: 0 where routes may only start or end.
  std::vector<Link> links;
  std::vector<OdPair> pairs;  // Sorted by class, period and origin. Each has trips and a route.
  std::vector<std::string> no_travel_ids = {};  // Per pair, or empty where none has one.

  // A study with no classes has one with no name, and its tolls are in time units.
  std::vector<UserClass> classes = {{}};
  double units_per_hour = 0;  // Of the link times; 0 where their unit is not known.

  // Per link, or empty: the part of `fixed_cost` that is a toll, and so no cost to society.
  Vector fixed_tolls = {};

  std::vector<Turn> turns = {};  // The listed ones come first. Any other turn is free.

  // Per class, or empty: what a vehicle costs others for each unit of length, as by its fumes.
  Vector external_costs = {};

  std::vector<Period> periods = {};

  // These five are for reporting alone.
  std::string currency = {};
  Geometry geometry = {};
  std::vector<std::string> zone_ids = {};  // Per node, or empty where zones have their nodes' ids.
  std::vector<Count> counts = {};  // Those of one link come first, in the order of the links.
  // Per node, or empty: 1 in a zone that the files name and that has no trips.
  std::vector<std::uint8_t> in_idle_zone = {};

  bool in_money() const { return !classes.front().name.empty(); }

  int node_count() const { return size_of(node_ids); }
  int link_count() const { return size_of(links); }
  int no_travel_arc(int pair) const { return link_count() + pair; }

  int period_count() const { return periods.empty() ? 1 : size_of(periods); }
  int road_count() const { return link_count() / period_count(); }
  int link_in(int period, int road) const { return period * road_count() + road; }
  // A no-travel option stands for itself.
  int road_of(int arc) const { return arc < link_count() ? arc % road_count() : arc; }
  int period_of(int arc) const {
    return arc < link_count() ? arc / road_count() : pairs[arc - link_count()].period;
  }

  // A *segment* is one class in one period.
  int segment_count() const { return size_of(classes) * period_count(); }
  int segment_of(int user_class, int period) const { return user_class * period_count() + period; }
  int segment_of(const OdPair& pair) const { return segment_of(pair.user_class, pair.period); }
  int class_of_segment(int segment) const { return segment / period_count(); }
  int period_of_segment(int segment) const { return segment % period_count(); }
};

// The pairs [begin, end) of one segment that start at `node`.
struct Origin {
  int node;
  int begin;
  int end;
};

// A route's fingerprint is the wrapping sum of its arcs' tags.
inline std::uint64_t arc_tag(int arc) { return scramble(static_cast<std::uint64_t>(arc)); }

// Whether one solve is costly, and a route set cannot hold nearly all travellers. Every default
// that follows a network's size asks here.
bool is_large(const Network& network);

std::vector<Origin> origins_of(const Network& network);
std::vector<Origin> origins_of(const Network& network, int begin_pair, int end_pair);
double trips_from(const Network& network, const Origin& origin);
std::pair<int, int> pairs_of_class(const Network& network, int user_class);  // Begin and end.
std::pair<int, int> pairs_of_segment(const Network& network, int segment);
int arc_count(const Network& network);
double total_trips(const Network& network);
std::span<const Turn> listed_turns(const Network& network);
bool has_own_tolls(const Network& network);
bool has_counts_by_class(const Network& network);
bool values_of_time_vary(const Network& network);
// Money per unit of the network's time, as a mean over the classes; 1 where tolls are times.
double mean_value_of_time(const Network& network);

// The link id or no-travel id.
const std::string& arc_id(const Network& network, int arc);
std::vector<std::string> arc_ids(const Network& network, const std::vector<int>& arcs);

// A link id gives its road.
std::unordered_map<std::string, int> arcs_by_id(const Network& network);
const std::string& zone_id(const Network& network, int node);

// A link's course, or its two ends. Empty where those have no position.
std::vector<Position> line_of(const Network& network, int link);

// For readers: "minutes", "hours", "seconds", or "time units" where it is not known.
std::string time_units(double units_per_hour);
inline std::string time_units(const Network& network) { return time_units(network.units_per_hour); }

// Those, the currency, or "money". Revenue, objectives and benefits are in them too.
std::string toll_units(const Network& network);

std::vector<std::string> class_names(const Network& network);
std::vector<std::string> link_ids(const Network& network);  // Of the roads.

// Per road; kMissing where it has no count of its own for the whole day.
Vector counts_by_link(const Network& network);

void fields(auto& archive, Either<Link> auto& link) {
  archive(link.id, link.from, link.to, link.free_flow_time, link.delay, link.capacity, link.power,
          link.fixed_cost, link.toll, link.length, link.preload, link.function, link.shape);
}

void fields(auto& archive, Either<OdPair> auto& pair) {
  archive(pair.origin, pair.destination, pair.trips, pair.no_travel_cost, pair.user_class);
  archive.later(pair.period);
}

void fields(auto& archive, Either<Period> auto& period) {
  archive(period.name, period.hours, period.capacity_hours, period.group);
}

void fields(auto& archive, Either<Turn> auto& turn) {
  archive(turn.from, turn.to, turn.penalty, turn.listed);
}

void fields(auto& archive, Either<Count> auto& count) {
  archive(count.links, count.vehicles, count.user_class, count.error);
}

void fields(auto& archive, Either<Network> auto& network) {
  archive(network.node_ids, network.through, network.links, network.pairs, network.no_travel_ids,
          network.classes, network.units_per_hour, network.fixed_tolls, network.geometry,
          network.zone_ids, network.counts, network.turns, network.external_costs, network.currency,
          network.in_idle_zone, network.periods);
}

}  // namespace tollsweep
