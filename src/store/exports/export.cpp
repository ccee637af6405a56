#include "tollsweep/store/exports/export.hpp"

#include <algorithm>
#include <array>

#include "store/exports/area_tables.hpp"
#include "store/exports/calibration_tables.hpp"
#include "store/exports/point_tables.hpp"
#include "store/exports/scenario_tables.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/zones.hpp"
#include "tollsweep/study/reporting/outcome.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

void write_links(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  const Network& network = store.study.network();
  const Vector counts = counts_by_link(network);
  out.row("link_id", "from_node", "to_node", "free_flow_time", "capacity", "length", "count");
  const double hours = network.periods.empty() ? 1 : network.periods[0].capacity_hours;
  for (int index = 0; index < network.road_count(); ++index) {
    const Link& link = network.links[index];
    out.cells(link.id, network.node_ids[link.from], network.node_ids[link.to], link.free_flow_time,
              link.capacity / hours, link.length, counts[index]);
    out.end_row({&index, 1});
  }
}

void write_nodes(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  const Network& network = store.study.network();
  out.row("node_id", "zone", "x", "y");
  const std::vector<std::uint8_t> is_zone = trip_ends(network);
  for (int node = 0; node < network.node_count(); ++node) {
    const Position at = network.geometry.empty() ? Position() : network.geometry.nodes[node];
    out.row(network.node_ids[node], is_zone[node] != 0 ? zone_id(network, node) : "", at.x, at.y);
  }
}

void write_schemes(const Snapshot& /*store*/, const PointWalk& walk, TableWriter& out) {
  out.row("scheme", "toll", "link_count", "per", "cap");
  for (const Scheme* scheme : walk.schemes()) {
    const Tariff& tariff = scheme->tariff;
    out.row(scheme->name, word_for(kTollWords, scheme->kind), size_of(scheme->arcs),
            word_for(kPerWords, tariff.per()), tariff.capped() ? tariff.cap : kMissing);
  }
}

void write_settings(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  out.row("setting", "value");
  for (const auto& [key, value] : store.settings) out.row(key, value);
}

void write_assumptions(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  out.row("assumption");
  for (const std::string& assumption : store.study.assumptions) out.row(assumption);
}

void write_failures(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  out.row("task", "error");
  for (const Failure& failure : outcome_of(store.study, store.journal).failures)
    out.row(describe(store.study, failure.key), failure.error);
}

void write_timings(const Snapshot& store, const PointWalk& /*walk*/, TableWriter& out) {
  out.row("task", "points", "seconds");
  store.journal.for_each([&](const TaskResult& result) {
    out.row(describe(store.study, result.key), size_of(result.points), result.seconds);
  });
}

struct TableKind {
  const char* name;
  void (*write)(const Snapshot&, const PointWalk&, TableWriter&);
  bool of_links = false;
  bool by_period = false;
};

constexpr auto kTables = std::to_array<TableKind>({{"baselines", write_baselines},
                                                   {"profiles", write_profiles, true},
                                                   {"optima", write_optima, true},
                                                   {"tolls", write_tolls, true, true},
                                                   {"flows", write_flows, true, true},
                                                   {"turns", write_turns, true, true},
                                                   {"classes", write_classes},
                                                   {"periods", write_periods, false, true},
                                                   {"zones", write_zones},
                                                   {"pairs", write_pairs, false, true},
                                                   {"requirements", write_requirements, true, true},
                                                   {"regret", write_regret, true},
                                                   {"robust", write_robust, true, true},
                                                   {"scenarios", write_scenarios},
                                                   {"outcomes", write_outcomes, true},
                                                   {"risk", write_risk},
                                                   {"influence", write_influence},
                                                   {"designs", write_designs, true, true},
                                                   {"areas", write_areas, true},
                                                   {"area_front", write_area_front},
                                                   {"calibration", write_calibration},
                                                   {"counts", write_count_table, true, true},
                                                   {"factors", write_factors},
                                                   {"links", write_links, true},
                                                   {"nodes", write_nodes},
                                                   {"schemes", write_schemes},
                                                   {"settings", write_settings},
                                                   {"assumptions", write_assumptions},
                                                   {"failures", write_failures},
                                                   {"timings", write_timings}});

}  // namespace

std::vector<std::string> table_names() {
  std::vector<std::string> names(kTables.size());
  std::ranges::transform(kTables, names.begin(), &TableKind::name);
  return names;
}

void check_drawable(const Network& network, const std::string& table) {
  std::vector<std::string> names;
  for (const TableKind& kind : kTables) {
    if (kind.of_links) names.emplace_back(kind.name);
  }
  if (std::ranges::count(names, table) == 0) {
    throw InputError("--format geojson takes a table of links: {}",
                     list_some(names, size_of(names)));
  }
  if (network.geometry.empty()) {
    throw InputError(
        "this store has no coordinates; add network.nodes to the study, and run it with --resume");
  }
}

void export_table(const Snapshot& store, const std::string& table, const ExportFilter& filter,
                  TableWriter& out) {
  const auto* const kind = std::ranges::find(kTables, table, &TableKind::name);
  if (kind == kTables.end()) {
    throw InputError("unknown table '{}'; did you mean '{}'? The tables are {}", printable(table),
                     nearest(table, table_names()), list_some(table_names(), size_of(kTables)));
  }
  const PointWalk walk(store, filter);
  if (!filter.periods.empty() && !kind->by_period)
    throw InputError(
        "--period: the table '{}' is of the whole day; the table 'periods' has each one's part",
        table);
  kind->write(store, walk, out);
  out.finish();
}

}  // namespace tollsweep
