#include "store/file/scenario_groups.hpp"

#include "store/file/item_table.hpp"
#include "store/file/network_groups.hpp"

namespace tollsweep {
namespace {

using hdf5::Handle;

constexpr const char* kGroup = "scenarios";

std::string table_name(int number) { return "table_" + std::to_string(number); }

void set_fields(auto table, const Network& network) {
  table.word("kind", &ScenarioSet::kind, kSetWords);
  table.number("size", &ScenarioSet::size, kMostScenarios);
  for (int input = 0; input < kInputCount; ++input) {
    table.list(
        std::string(kInputWords[input]), [input](auto& set) -> auto& { return set.values[input]; });
  }
  table.list("class_index", &ScenarioSet::classes, size_of(network.classes) - 1);
  table.list("link_index", &ScenarioSet::links, network.road_count() - 1);
  table.list("closed_index", &ScenarioSet::closed, network.road_count() - 1);
  table.list("period_index", &ScenarioSet::periods, network.period_count() - 1);
  table.number("table", &ScenarioSet::table, kMostScenarios);
}

std::string fits_name(int set) { return "fits_" + std::to_string(set + 1); }

void fit_fields(auto table) {
  table.list("trip_factor", &Adjustment::trips);
  table.list("free_flow_time_factor", &Adjustment::free_flow_time);
  table.list("capacity_factor", &Adjustment::capacity);
}

void write_table(hid_t group, const TripTable& table, const Network& network) {
  write_pairs(group, table.pairs, table.no_travel_ids, network);
  const Dimension nodes = bare_dimension(group, "node", table.through.size());
  ItemWriter(group, nodes, table.through).number("through", std::identity());
  if (!table.zone_ids.empty()) write_texts(group, "zone", {&nodes}, table.zone_ids);
}

TripTable read_table(hid_t group, const Network& network) {
  TripTable table;
  read_pairs(group, table.pairs, table.no_travel_ids, network);
  table.through.resize(network.node_ids.size());
  ItemReader(group, table.through).number("through", std::identity(), 1);
  table.zone_ids = optional_texts(group, "zone", network.node_ids.size());
  return table;
}

}  // namespace

void write_scenario_groups(hid_t study_group, const Scenarios& scenarios, const Network& network) {
  if (scenarios.sets().empty()) return;
  const Handle group = make_group(study_group, kGroup);
  std::vector<std::string> names, demands;
  for (const ScenarioSet& set : scenarios.sets()) {
    names.push_back(set.name);
    demands.push_back(set.demand);
  }
  const Dimension sets = text_dimension(group, "set", names);
  set_fields(ItemWriter(group, sets, scenarios.sets()), network);
  write_texts(group, "demand", {&sets}, demands);
  for (int index = 0; index < size_of(scenarios.sets()); ++index) {
    const std::vector<Adjustment>& fits = scenarios.sets()[index].fits;
    if (fits.empty()) continue;
    const Handle own = make_group(group, fits_name(index));
    fit_fields(ItemWriter(own, bare_dimension(own, "scenario", fits.size()), fits));
  }
  for (int index = 0; index < size_of(scenarios.tables()); ++index)
    write_table(make_group(group, table_name(index + 1)), scenarios.tables()[index], network);
}

Scenarios read_scenario_groups(hid_t study_group, const Network& network) {
  const Handle group = open_group(study_group, kGroup);
  const std::vector<std::string> names = read_checked_texts(group, "set");
  const std::vector<std::string> demands = read_checked_texts(group, "demand");
  std::vector<ScenarioSet> sets;
  sets.reserve(names.size());
  for (int index = 0; index < size_of(names); ++index)
    sets.push_back({.name = names[index], .demand = demands.at(index)});
  set_fields(ItemReader(group, sets), network);
  for (int index = 0; index < size_of(sets); ++index) {
    if (!has_member(group, fits_name(index))) continue;
    sets[index].fits.resize(sets[index].size);
    fit_fields(ItemReader(open_group(group, fits_name(index)), sets[index].fits));
  }
  std::vector<TripTable> tables;
  while (has_member(group, table_name(size_of(tables) + 1)))
    tables.push_back(read_table(open_group(group, table_name(size_of(tables) + 1)), network));
  return {std::move(sets), std::move(tables)};
}

}  // namespace tollsweep
