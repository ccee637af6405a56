#include "study/reading/network_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "study/reading/class_reader.hpp"
#include "study/reading/period_reader.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/links/units.hpp"
#include "tollsweep/input/places/places.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

double units_per_hour_in(const Setting& unit) {
  const int word = unit.one_of(Words<6>{"hour", "minute", "second", "hours", "minutes", "seconds"});
  return std::array{1, 60, 3600}[word % 3];
}

void read_units(const Setting& section, NetworkSource& source) {
  if (const Setting s = section["time_unit"]) source.units_per_hour = units_per_hour_in(s);
  if (const Setting s = section["length_unit"]) {
    source.length_unit = s.text();
    if (!metres_in(source.length_unit)) s.fail(fmt::format("use {}", kLengthUnits));
  }
  if (const Setting s = section["speed_unit"]) {
    source.speed_unit = s.text();
    if (!metres_per_hour_in(source.speed_unit)) s.fail(fmt::format("use {}", kSpeedUnits));
  }
  if (const Setting s = section["capacity_per"]) {
    source.capacity_per_lane = s.one_of(Words<2>{"lane", "link"}) == 0;
  }
  if (const Setting s = section["demand_scale"]) source.demand_scale = s.positive(1e9);
  if (const Setting s = section["capacity_scale"]) source.capacity_scale = s.positive(1e9);
  if (const Setting s = section["toll_scale"]) source.toll_scale = s.number(0, 1e9);
}

void read_links(const Setting& section, NetworkSource& source) {
  if (const Setting s = section["distance_factor"]) source.distance_factor = s.number();
  if (const Setting s = section["toll_factor"]) source.toll_factor = s.number();
  if (const Setting s = section["through_zones"]) source.through_zones = s.boolean();
  if (const Setting s = section["default_speed"]) source.default_speed = s.positive(1e6);
  if (const Setting s = section["delay_function"]) {
    source.delay_function =
        static_cast<DelayFunction>(s.one_of(Words<3>{"bpr", "conical", "akcelik"}));
  }
  if (const Setting s = section["delay_alpha"]) source.delay_alpha = s.number(0, 1e9);
  if (const Setting s = section["delay_beta"]) source.delay_beta = s.number(0, 1e9);
  if (const Setting s = section["akcelik_per"]) {
    source.akcelik_per_length = s.one_of(Words<2>{"link", "length"}) == 1;
  }
  if (const Setting s = section["dir_flag"]) {
    source.dir_flag_is_direction = s.one_of(Words<2>{"direction", "geometry"}) == 0;
  }
  if (const Setting s = section["undirected"])
    source.undirected_is_two_way = s.one_of(Words<2>{"one_way", "two_way"}) == 1;
  if (const Setting s = section["vdf_cap"])
    source.vdf_cap_is_for_period = s.one_of(Words<2>{"hour", "period"}) == 1;
  for (const Setting& use : section["car_uses"].items()) source.car_uses.push_back(use.text());
}

void read_turn_rules(const Setting& section, const std::filesystem::path& folder,
                     NetworkSource& source) {
  if (const Setting s = section["turns"]) source.turns = s.file(folder);
  if (const Setting s = section["u_turns"]) source.u_turns = s.boolean();
  if (const Setting s = section["unlisted_turns"])
    source.bans_unlisted_turns = s.one_of(Words<2>{"allowed", "banned"}) == 1;
  if (const Setting s = section["drop_unknown_turns"]) source.drop_unknown_turns = s.boolean();
  if (const Setting s = section["turn_time_unit"])
    source.turn_units_per_hour = units_per_hour_in(s);
  for (const Setting& set : section["turn_sets"].items()) source.turn_sets.push_back(set.text());
  for (const char* key : {"unlisted_turns", "drop_unknown_turns", "turn_time_unit", "turn_sets"}) {
    if (section[key] && source.turns.empty())
      section[key].fail("this goes with network.turns, the file that lists them");
  }
}

void read_text_options(const Setting& section, NetworkSource& source) {
  if (const Setting s = section["encoding"]) source.encoding = s.text();
  if (const Setting s = section["decimal_mark"]) {
    source.decimal_mark = s.one_of(Words<2>{"point", "comma"}) == 0 ? '.' : ',';
  }
  for (const auto& [ours, theirs] : section["columns"].entries()) {
    source.columns[ours.text()] = theirs.text();
  }
}

void keep_column(const Setting& column, NetworkSource& source) {
  if (std::ranges::count(source.kept_columns, column.text()) > 0) return;
  if (source.kept_columns.size() == 100) column.fail("a study chooses by at most 100 columns");
  source.kept_columns.push_back(column.text());
}

void keep_columns_of(const Setting& links, NetworkSource& source, int depth = 0) {
  constexpr int kMostDepth = 8;  // An alias can make a selection its own exception.
  if (depth > kMostDepth) links.fail("the exceptions are nested too deeply");
  for (const Setting& item : links.items()) {
    if (!item.is_map()) continue;
    if (item["except"]) keep_columns_of(item["except"], source, depth + 1);
    for (const auto& [column, values] : item["where"].entries()) keep_column(column, source);
  }
}

}  // namespace

NetworkSource read_network_source(const Setting& root, const std::filesystem::path& folder,
                                  bool calibrates) {
  const Setting section = root.required("network");
  section.allow_keys({"links",
                      "demand",
                      "matrix",
                      "lookup",
                      "nodes",
                      "counts",
                      "time_unit",
                      "elasticity",
                      "no_travel_factor",
                      "demand_scale",
                      "capacity_scale",
                      "distance_factor",
                      "toll_factor",
                      "toll_scale",
                      "delay_function",
                      "delay_alpha",
                      "delay_beta",
                      "through_zones",
                      "drop_unroutable",
                      "length_unit",
                      "speed_unit",
                      "default_speed",
                      "capacity_per",
                      "dir_flag",
                      "car_uses",
                      "columns",
                      "encoding",
                      "decimal_mark",
                      "akcelik_per",
                      "turns",
                      "unlisted_turns",
                      "u_turns",
                      "currency",
                      "layer",
                      "node_layer",
                      "crs",
                      "count_directions",
                      "drop_unknown_turns",
                      "turn_time_unit",
                      "turn_sets",
                      "undirected",
                      "vdf_cap",
                      "retiming",
                      "fitted"});
  NetworkSource source;
  source.links = section.required("links").file(folder);
  source.periods = read_periods(root, folder);
  source.classes = source.periods.empty() ? read_classes(root, root["periods"], folder)
                                          : source.periods.front().classes;
  if (const Setting s = section["nodes"]) source.nodes = s.file(folder);
  if (const Setting s = section["layer"]) source.layer = s.text();
  if (const Setting s = section["node_layer"]) source.node_layer = s.text();
  if (const Setting s = section["crs"])
    source.crs = parse_number(s.text()) ? crs_called(s.text()) : s.text();
  if (const Setting s = section["counts"])
    source.counts = source.periods.empty()
                        ? s.file(folder)
                        : s.in_period(source.periods.front().period.name).file(folder);
  if (const Setting s = section["count_directions"]) {
    source.counts_are_two_way = s.one_of(Words<2>{"one", "both"}) == 1;
    if (source.counts.empty()) s.fail("this goes with network.counts, the file that lists them");
  }
  if (const Setting s = section["no_travel_factor"]) source.no_travel_factor = s.positive(1e9);
  if (const Setting s = section["drop_unroutable"]) source.drop_unroutable = s.boolean();
  source.calibrates = calibrates;
  if (const Setting s = section["fitted"]; s && !calibrates) source.fitted = s.file(folder);
  if (calibrates && root["calibrate"]["group_by"])
    keep_column(root["calibrate"]["group_by"], source);
  read_units(section, source);
  read_links(section, source);
  read_turn_rules(section, folder, source);
  read_text_options(section, source);
  if (!source.in_money() && section["toll_scale"]) {
    section["toll_scale"].fail("this goes with classes; without them, use toll_factor");
  }
  for (const Setting& entry : root["classes"].items()) {
    keep_columns_of(entry["banned"], source);
    if (entry["external_cost"]) source.uses_lengths = true;
  }
  for (const Setting& entry : root["periods"].items()) keep_columns_of(entry["closed"], source);
  for (const Setting& entry : root["scenarios"].items()) {
    if (!entry.is_map()) continue;
    for (const char* key : {"links", "closed"}) keep_columns_of(entry[key], source);
  }
  for (const Setting& entry : root["schemes"].items()) {
    if (!entry.is_map()) continue;
    keep_columns_of(entry["links"], source);
    if (const Setting column = entry["group_by"]) keep_column(column, source);
    if (entry["per"].is_word("length") || (entry["target"].is_map() && entry["target"]["speed"]))
      source.uses_lengths = true;
    if (!entry["optimize"].is_map()) continue;
    for (const Setting& item : entry["optimize"]["require"].items()) {
      if (!item.is_map()) continue;
      keep_columns_of(item["links"], source);
      if (item["speed"]) source.uses_lengths = true;
    }
  }
  return source;
}

}  // namespace tollsweep
