#include "tollsweep/input/network_files.hpp"

#include <algorithm>

#include "input/day_reader.hpp"
#include "input/demand/stranding.hpp"
#include "input/links/link_file.hpp"
#include "input/links/neighbours.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/fitted.hpp"
#include "tollsweep/input/links/aequilibrae.hpp"
#include "tollsweep/input/links/turns.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

std::vector<Turn> read_turn_file(const LinkFile& links, const Network& network, Reading& reading) {
  const std::filesystem::path& path = reading.source.turns;
  TurnContext context{.u_turns = links.u_turns, .times_are_derived = links.times_are_derived};
  if (begins_with(path, kSqliteSignature))
    return read_project_turns(path, context, network, reading);
  const std::filesystem::path folder = reading.source.links.parent_path();
  if (std::ranges::count(reading.files, folder / "use_group.csv") > 0)
    context.use_group = reading.text(folder / "use_group.csv");
  context.of_taplite = std::ranges::count(reading.files, folder / "settings.csv") > 0;
  return read_turns(reading.text(path), context, network, reading);
}

void check_positions(const Network& network, Reading& reading) {
  const NetworkSource& source = reading.source;
  if (!source.nodes.empty()) {
    if (network.geometry.empty()) {
      throw InputError("{}: it places none of the nodes or links of {}; do their ids match?",
                       source.nodes.string(), source.links.string());
    }
  } else if (const auto beside = node_file_beside(source.links); !beside.empty()) {
    reading.findings.notes.push_back(beside.string() +
                                     ": not read; give it as network.nodes for maps");
  }
  std::vector<std::string> unplaced;
  for (int node = 0; node < size_of(network.geometry.nodes); ++node) {
    if (!network.geometry.nodes[node].known())
      unplaced.push_back(printable(network.node_ids[node]));
  }
  if (!unplaced.empty()) {
    reading.findings.warnings.push_back(
        fmt::format("{} with no coordinates, left off maps and outside every area: {}",
                    counted(size_of(unplaced), "node"), list_some(unplaced, 5)));
  }
}

void bar_classes(const LinkFile& links, Network& network) {
  bool barred = false;
  for (int link = 0; link < network.road_count(); ++link) {
    for (const int users : links.rows[link].barred_classes) {
      network.classes[users].banned.push_back(link);
      barred = true;
    }
  }
  if (!barred) return;
  if (const auto stranded = stranded_by_bans(network)) {
    throw InputError("{}: allowed_uses, for the class '{}', {}", links.name,
                     printable(network.classes[stranded->user_class].name), stranded->text);
  }
}

void check_time_unit(const AssembledNetwork& assembled, Reading& reading) {
  if (reading.source.units_per_hour == 0) return;
  const double minutes = 60 * assembled.account.mean_trip_time / reading.source.units_per_hour;
  if (minutes >= 0.5 && minutes <= 300) return;
  reading.findings.warnings.push_back(fmt::format(
      "the mean trip takes {:.3g} minutes at free flow; is network.time_unit right?", minutes));
}

}  // namespace

std::optional<Stranded> stranded_by_bans(const Network& network) {
  const Vector times = free_flow_trip_times(network);
  const auto first = std::ranges::find(times, kInfinity);
  if (first == times.end()) return std::nullopt;
  const OdPair& example = network.pairs[first - times.begin()];
  double trips = 0;
  for (int pair = 0; pair < size_of(times); ++pair) {
    const bool counts = times[pair] == kInfinity &&
                        network.segment_of(network.pairs[pair]) == network.segment_of(example);
    trips += counts ? network.pairs[pair].trips : 0;
  }
  const std::string ban =
      banned_turn_between(period_network(network, example.period), example.origin,
                          example.destination, network.classes[example.user_class].banned);
  return Stranded{
      example.user_class, example.period,
      fmt::format("leaves {:.10g} {}trips{} with no route{}, as from zone {} to {}", trips,
                  network.in_money() ? "of the class's " : "",
                  network.periods.empty()
                      ? ""
                      : " in period '" + printable(period_name(network, example.period)) + "'",
                  ban.empty() ? "" : " but by a banned turn",
                  printable(zone_id(network, example.origin)),
                  printable(zone_id(network, example.destination))) +
          (ban.empty() ? "" : " (" + ban + ")")};
}

void keep_no_travel_factor(double factor, Network before, Network& after) {
  Network now = after;
  for (Network* each : {&before, &now}) {
    for (UserClass& users : each->classes) users.banned.clear();
  }
  const Vector old_time = free_flow_trip_times(before);
  const Vector new_time = free_flow_trip_times(now);
  for (int pair = 0; pair < size_of(old_time); ++pair) {
    double& cost = after.pairs[pair].no_travel_cost;
    if (cost == factor * old_time[pair]) cost = factor * new_time[pair];
  }
}

AssembledNetwork read_network(Reading& reading) {
  const NetworkSource& source = reading.source;
  DayReader day(reading);
  LinkFile& links = day.link_file();
  AssembledNetwork result{day.take_roads(), {}, {}};
  for (LinkRow& row : links.rows) result.kept.push_back(std::move(row.kept));
  check_positions(result.network, reading);
  if (!source.turns.empty()) result.network.turns = read_turn_file(links, result.network, reading);

  const std::vector<const TripFile*> demands = day.read_demands();
  result.network.counts = day.read_all_counts(result.network);
  day.check_columns();
  warn_of_unread_files(reading);
  result.account = add_demand(links, demands, reading, result.network);
  day.add_periods(result.network);
  bar_classes(links, result.network);
  if (!source.fitted.empty())
    adjust(read_fitted(source.fitted, result.network, true, reading), result.network);
  check_time_unit(result, reading);
  return result;
}

}  // namespace tollsweep
