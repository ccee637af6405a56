// What a study says about its network and demand files.
#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct DemandSource {
  std::filesystem::path file;
  std::vector<std::string> matrices = {};  // Of an OMX file, to be added. Empty for its only one.
  std::string lookup = {};

  bool operator==(const DemandSource&) const = default;
};

struct ClassSource {
  UserClass users;
  DemandSource demand;
  double share = 1;  // Of that demand.
  // In a period: whether the file is its own, or the part of it that is read. Otherwise the table
  // is the whole day's.
  bool has_own_file = false;
  bool has_own_part = false;

  bool is_daily() const { return !has_own_file && !has_own_part; }
};

struct PeriodSource {
  Period period;
  std::vector<ClassSource> classes;
  std::optional<double> share = {};                 // Of the daily tables.
  std::map<std::string, std::string> columns = {};  // They go before those of the network.
  std::filesystem::path counts = {};                // Empty where those are of the whole day.
};

// An optional that is empty, or a blank text, leaves the matter to the files.
struct NetworkSource {
  std::filesystem::path links;
  std::filesystem::path nodes;
  std::string layer;  // These two are of GeoPackages.
  std::string node_layer;
  std::string crs;
  std::filesystem::path counts;
  std::optional<bool> counts_are_two_way;
  // Then every count must be on the network, and those of one class are read.
  bool calibrates = false;
  std::filesystem::path fitted;  // See read_fitted.
  std::filesystem::path turns;
  std::optional<bool> bans_unlisted_turns;  // At the nodes that the file names.
  std::optional<bool> u_turns;
  std::optional<bool> drop_unknown_turns;
  std::optional<double> turn_units_per_hour;
  std::vector<std::string> turn_sets;
  std::vector<ClassSource> classes = {{}};  // A study with no classes has one with no name.

  std::vector<PeriodSource> periods;  // With these, the demand of `classes` is not read.
  std::optional<double> distance_factor;
  std::optional<double> toll_factor;
  double toll_scale = 1;  // Money for one unit of the toll column.
  std::optional<double> no_travel_factor;
  double demand_scale = 1;
  std::optional<double> capacity_scale;
  bool drop_unroutable = false;
  std::optional<bool> through_zones;

  DelayFunction delay_function = DelayFunction::kBpr;
  std::optional<double> delay_alpha;  // These three are for links that have none of their own.
  std::optional<double> delay_beta;
  std::optional<double> default_speed;
  std::optional<bool> akcelik_per_length;  // Whether its delay is for each unit of a link's length.

  double units_per_hour = 0;
  std::string length_unit;
  std::string speed_unit;
  std::optional<bool> capacity_per_lane;
  std::optional<bool> dir_flag_is_direction;
  std::optional<bool> undirected_is_two_way;
  std::optional<bool> vdf_cap_is_for_period;
  std::vector<std::string> car_uses;

  std::map<std::string, std::string> columns;  // Our name, and the file's.
  std::vector<std::string> kept_columns;       // Of the links, for the study to choose links by.
  bool uses_lengths = false;
  std::string encoding;
  char decimal_mark = 0;

  bool in_money() const { return !classes.front().users.name.empty(); }
};

}  // namespace tollsweep
