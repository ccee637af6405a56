#include "tollsweep/input/csv.hpp"

#include <algorithm>

#include "input/link_columns.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

const ColumnNames kOrigin = {
    "origin", "o_zone_id", "orig_taz", "origin_zone_id", "from_zone_id", "from_zone", "o_zone",
    "orig",   "o",         "from"};
const ColumnNames kDestination = {"destination", "d_zone_id", "dest_taz", "destination_zone_id",
                                  "to_zone_id",  "to_zone",   "d_zone",   "dest",
                                  "d",           "to"};
const ColumnNames kTrips = {"trips", "volume", "total", "demand", "flow", "vol"};

}  // namespace

bool is_link_table(const TextFile& file, const NetworkSource& source) {
  return Table::has_columns(file, {columns::kFrom, columns::kCapacity}, source);
}

bool is_demand_table(const TextFile& file, const NetworkSource& source) {
  return Table::has_columns(file, {kOrigin, kDestination, kTrips}, source);
}

LinkFile read_csv_links(const TextFile& file, Reading& reading) {
  const NetworkSource& source = reading.source;
  const ColumnNames times = {"free_flow_time", "fftt", "fft", "t0", "time"};
  Table table(file, {columns::kFrom, to_node_names(file, source), times, columns::kCapacity},
              reading);
  LinkColumns common(table, reading);
  const int time = table.number_column(times);
  const int delay = table.number_column({"delay"});
  const int capacity = table.number_column(columns::kCapacity);
  if (source.delay_function == DelayFunction::kBpr && !common.has_functions()) {
    if (!common.has_alpha() && !source.delay_alpha) table.require({{"delay"}});
    if (!common.has_beta() && !source.delay_beta) table.require({{"power"}});
  }
  const bool per_lane = source.capacity_per_lane.value_or(false);
  if (per_lane) table.require({columns::kLanes});
  const int lanes =
      source.capacity_per_lane ? table.number_column(columns::kLanes) : Table::kAbsent;
  LinkFile links{file.name};
  for (const Row& row : table.rows()) {
    LinkRow& link = links.rows.emplace_back(common.read(row));
    link.free_flow_time = table.number(row, time, true);
    link.capacity = table.number(row, capacity, true);
    if (per_lane) link.capacity = capacity_of(link.capacity, table.number(row, lanes));
    const bool needs_delay = delay != Table::kAbsent && !link.alpha && !link.factor &&
                             !source.delay_alpha &&
                             link.function.value_or(source.delay_function) == DelayFunction::kBpr;
    link.delay = needs_delay ? table.number(row, delay) : table.optional_number(row, delay);
  }
  if (!links.rows.empty() && lower_case(links.rows.back().id).starts_with("total")) {
    throw InputError(
        "{}:{}: this looks like a row of totals; remove it, or give the link another id", file.name,
        links.rows.back().line);
  }
  common.finish();
  return links;
}

TripFile read_csv_demand(const TextFile& file, Reading& reading) {
  Table table(file, {kOrigin, kDestination, kTrips}, reading);
  const int origin = table.column(kOrigin);
  const int destination = table.column(kDestination);
  const int amount = table.number_column(kTrips);
  const int no_travel_cost = table.number_column({"no_travel_cost"});
  const int no_travel_id = table.column({"no_travel_id"});
  TripFile demand(file.name);
  for (const Row& row : table.rows()) {
    const TripRow trip{row.line, demand.zone(table.id(row, origin)),
                       demand.zone(table.id(row, destination)), table.number(row, amount)};
    if (trip.trips == 0) continue;
    demand.rows.push_back(trip);
    if (no_travel_cost == Table::kAbsent && no_travel_id == Table::kAbsent) continue;
    demand.options.push_back({table.optional_number(row, no_travel_cost, true).value_or(kInfinity),
                              is_missing(row[no_travel_id]) ? "" : clean_id(row[no_travel_id])});
  }
  table.warn_of_unread(
      "id index name notes comment geometry o_zone_name d_zone_name od_id dist_km distance");
  return demand;
}

}  // namespace tollsweep
