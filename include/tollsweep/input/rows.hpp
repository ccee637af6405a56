// What a reader finds in a file, whatever its format.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <string_view>
#include <unordered_map>
#include <utility>
#include <vector>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

// A value that only some studies need. Where its cell is bad it is zero. The first such cell of a
// column has the error to give if the column is needed.
struct Amount {
  double value = 0;
  std::string fault = {};
};

class AmountColumn {
 public:
  // `number()` reads the cell, and throws where it is bad.
  Amount read(std::string_view cell, auto number) {
    if (faulty_ && cell.find_first_of("0123456789") == std::string_view::npos) return {};
    try {
      return {number()};
    } catch (const InputError& error) {
      return {0, std::exchange(faulty_, true) ? "" : error.what()};
    }
  }

 private:
  bool faulty_ = false;
};

struct LinkRow {
  int line = 0;
  std::string id;  // Blank where the file gives none.
  std::string from;
  std::string to;
  double free_flow_time = 0;
  double capacity = 1;
  std::optional<DelayFunction> function = {};
  std::optional<double> alpha = {};
  std::optional<double> beta = {};
  std::optional<double> delay = {};   // Of the BPR curve, in place of alpha times the time.
  std::optional<double> factor = {};  // These two are alpha and beta for the BPR curve alone.
  std::optional<double> power = {};
  // With Akcelik's function: whether alpha and beta are a Link's `delay` and `shape`, as in
  // TAPLite.
  bool plain_akcelik = false;
  double preload = 0;
  Amount length = {};
  Amount toll = {};
  std::vector<int> barred_classes = {};  // Of the source, those that may not use it.
  std::vector<Position> course = {};
  std::vector<std::string> kept = {};  // Its values in the source's `kept_columns`.
};

// As one that joins a zone to the streets: it takes no time, or is never congested.
inline bool looks_like_connector(const LinkRow& link) {
  constexpr double kConnectorCapacity = 9000;
  return link.free_flow_time == 0 || link.capacity >= kConnectorCapacity || link.alpha == 0;
}

// Positions by id.
struct Places {
  std::unordered_map<std::string, Position> nodes;
  std::unordered_map<std::string, std::vector<Position>> links;
  std::map<std::pair<std::string, std::string>, std::vector<Position>> links_by_ends = {};
  std::string crs = {};  // See Geometry.
};

struct LinkFile {
  std::string name;
  std::vector<LinkRow> rows = {};

  // No route may pass through these. Where they are only `presumed` to be such, and trips would be
  // stranded, routes do pass.
  std::set<std::string> end_nodes = {};
  bool end_nodes_presumed = false;
  bool states_passage = false;      // Whether it says that routes may pass through all others.
  std::string passage_reason = {};  // Or why its reader takes that to be so, for the user.

  // The nodes at which each zone's trips start and end. Any other zone is the node of that id.
  std::map<std::string, std::vector<std::string>> zone_nodes = {};

  Places places = {};
  double distance_factor = 0;
  double toll_factor = 0;
  double capacity_scale = 1;
  bool has_period_capacities = false;  // Whether they are a whole period's even without that.
  double units_per_hour = 0;           // 0 where the format does not fix the unit of time.
  bool times_are_derived = false;      // All of them, from lengths and speeds.
  std::optional<bool> u_turns = {};
  bool has_bpr_defaults = false;  // Whether the format lets links go without delay parameters.
};

struct TripRow {
  int line = 0;
  int origin = 0;  // These two are indices of zones.
  int destination = 0;
  double trips = 0;
};

struct NoTravelRow {
  double cost = kInfinity;
  std::string id;

  bool operator==(const NoTravelRow&) const = default;
};

class TripFile {
 public:
  explicit TripFile(std::string file_name) : name(std::move(file_name)) {}

  // The index of a zone, which is added if it is new.
  int zone(const std::string& id) {
    const auto [entry, is_new] = index_of_.try_emplace(id, size_of(zones));
    if (is_new) zones.push_back(id);
    return entry->second;
  }

  std::string name;
  std::vector<std::string> zones;
  std::deque<TripRow> rows;          // Only those with trips.
  std::vector<NoTravelRow> options;  // Per row, or empty.

 private:
  std::unordered_map<std::string, int> index_of_;
};

}  // namespace tollsweep
