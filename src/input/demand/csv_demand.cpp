#include "tollsweep/input/csv.hpp"
#include "tollsweep/input/tables/table.hpp"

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

bool is_demand_table(const TextFile& file, const NetworkSource& source) {
  return Table::has_columns(file, {kOrigin, kDestination, kTrips}, source);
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
      "id index name notes comment geometry o_zone_name d_zone_name od_id dist_km distance "
      "prior_trips");
  return demand;
}

}  // namespace tollsweep
