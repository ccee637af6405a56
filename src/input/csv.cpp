#include "tollsweep/input/csv.hpp"

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/table.hpp"

namespace tollsweep {
namespace {

const ColumnNames kFrom = {"from_node", "from_node_id"};
const ColumnNames kTo = {"to_node", "to_node_id"};
const ColumnNames kOrigin = {"origin", "o_zone_id", "orig_taz", "origin_zone_id", "from_zone_id"};
const ColumnNames kDestination = {"destination", "d_zone_id", "dest_taz", "destination_zone_id",
                                  "to_zone_id"};
const ColumnNames kTrips = {"trips", "volume", "total", "demand"};

}  // namespace

bool is_link_table(const TextFile& file) { return Table::has_column(file, kFrom); }
bool is_demand_table(const TextFile& file) { return Table::has_column(file, kOrigin); }

LinkFile read_csv_links(const TextFile& file, char decimal_mark) {
  Table table(file,
              {{"link_id"}, kFrom, kTo, {"free_flow_time"}, {"delay"}, {"capacity"}, {"power"}},
              decimal_mark);
  const int id = table.column({"link_id"});
  const int from = table.column(kFrom);
  const int to = table.column(kTo);
  const int time = table.number_column({"free_flow_time"});
  const int delay = table.number_column({"delay"});
  const int capacity = table.number_column({"capacity"});
  const int power = table.number_column({"power"});
  const int length = table.number_column({"length"});
  const int toll = table.number_column({"toll"});
  LinkFile links{file.name};
  for (const Table::Row& row : table.rows()) {
    LinkRow& link = links.rows.emplace_back(LinkRow{
        row.line, table.id(row, id), table.id(row, from), table.id(row, to),
        table.number(row, time, true), table.number(row, delay), table.number(row, capacity, true),
        table.number(row, power), table.optional_number(row, length).value_or(0),
        table.optional_number(row, toll).value_or(0)});
    link.congestible = link.delay > 0;
  }
  if (!links.rows.empty() && lower_case(links.rows.back().id).starts_with("total")) {
    throw InputError(
        "{}:{}: this looks like a row of totals; remove it, or give the link another id", file.name,
        links.rows.back().line);
  }
  return links;
}

TripFile read_csv_demand(const TextFile& file, char decimal_mark) {
  Table table(file, {kOrigin, kDestination, kTrips}, decimal_mark);
  const int origin = table.column(kOrigin);
  const int destination = table.column(kDestination);
  const int trips = table.number_column(kTrips);
  const int no_travel_cost = table.number_column({"no_travel_cost"});
  const int no_travel_id = table.column({"no_travel_id"});
  TripFile demand{file.name};
  for (const Table::Row& row : table.rows()) {
    TripRow trip{row.line,
                 table.id(row, origin),
                 table.id(row, destination),
                 table.number(row, trips),
                 table.optional_number(row, no_travel_cost, true).value_or(kInfinity),
                 is_missing(row[no_travel_id]) ? "" : clean_id(row[no_travel_id])};
    if (trip.trips > 0) demand.rows.push_back(std::move(trip));
  }
  return demand;
}

}  // namespace tollsweep
