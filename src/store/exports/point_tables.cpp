#include "store/exports/point_tables.hpp"

#include "tollsweep/base/errors.hpp"
#include "tollsweep/network/link_times.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

using Arcs = std::span<const int>;

// Writes a table whose rows have some leading cells, then columns or lists of a point.
class PointTable {
 public:
  enum class Last { kColumns, kPeriod };

  PointTable(const Study& study, TableWriter& out, std::initializer_list<std::string_view> leading,
             unsigned shown = 0, Last last = Last::kColumns)
      : study_(study),
        out_(out),
        last_(last),
        columns_(Column::shown_in(shown)),
        lists_(List::shown_in(shown)) {
    const auto late = std::stable_partition(columns_.begin(), columns_.end(), [](Column column) {
      return column.index() < kFirstAfterScenario.index();
    });
    late_columns_.assign(late, columns_.end());
    columns_.erase(late, columns_.end());
    for (const std::string_view name : leading) out_.cell(name);
    for (const Column& column : columns_) out_.cell(column.heading());
    for (const List& list : lists_) out_.cell(list.heading());
    out_.cell("scenario");
    for (const Column& column : late_columns_) out_.cell(column.heading());
    if (last_ == Last::kPeriod) out_.cell("period");
    out_.end_row({});
  }

  // Calls `write(scenario)` for the rows of each.
  void fill(const PointWalk& walk, const auto& write) {
    walk_ = &walk;
    for (const Scenario& scenario : walk.scenarios()) {
      scenario_ = scenario;
      name_ = scenario.name();
      network_.reset();
      write(scenario);
    }
  }

  // That of the scenario in hand. It is made only for the rows that need it.
  const Network& network() {
    if (!network_) network_ = study_.network_in(scenario_);
    return *network_;
  }

  // The rows that follow are of this period. Returns whether they are wanted.
  bool enter(int period) { return walk_->takes_period(period_ = period); }

  void row(Arcs arcs, const Point& point, const auto&... leading) {
    out_.cells(leading...);
    for (const Column& column : columns_) out_.cell(point.get(column));
    end_row(arcs, point);
  }

  void list_row(const Point& point, int index, const auto&... leading) {
    out_.cells(leading...);
    for (const List& list : lists_) {
      const Vector& values = point.list(list);
      out_.cell(values.empty() ? kMissing : values.at(index));
    }
    end_row({}, point);
  }

  void toll_rows(const Scheme& scheme, const Point& point, const auto&... leading) {
    const Network& network = study_.network();
    const auto [arcs, tolls] = in_force(network, scheme.tariff, point.design);
    for (int i = 0; i < size_of(arcs); ++i) {
      if (enter(network.period_of(arcs[i])))
        row({&arcs[i], 1}, point, leading..., arc_id(network, arcs[i]), tolls[i]);
    }
  }

 private:
  void end_row(Arcs arcs, const Point& point) {
    out_.cell(name_);
    for (const Column& column : late_columns_) out_.cell(point.get(column));
    if (last_ == Last::kPeriod) out_.cell(period_name(study_.network(), period_));
    out_.end_row(arcs);
  }

  const Study& study_;
  TableWriter& out_;
  Last last_;
  const PointWalk* walk_ = nullptr;
  int period_ = 0;
  Columns columns_;
  Columns late_columns_;
  Lists lists_;
  Scenario scenario_;
  std::string name_;
  std::shared_ptr<const Network> network_;
};

std::string_view class_name(const Network& network, int users) {
  return network.in_money() ? std::string_view(network.classes[users].name) : "all";
}

constexpr PointTable::Last kByPeriod = PointTable::Last::kPeriod;

Design design_at(const Station& at, const Point& point) {
  return at.kind == "profile" ? Design::uniform(at.arcs, point.get("toll")) : point.design;
}

Tariff tariff_at(const Station& at) { return at.scheme == nullptr ? Tariff() : at.scheme->tariff; }

void flow_rows(PointTable& table, const std::vector<Point>& baseline, const Station& at,
               const Point& point) {
  const Network& network = table.network();
  const LinkTimes times(network);
  const Vector& flow = point.list("flow");
  const Vector& load = point.list("pce_flow").empty() ? flow : point.list("pce_flow");
  const Tariff tariff = tariff_at(at);
  const Vector toll = in_force(network, tariff, design_at(at, point)).over_all(times.arc_count());
  for (int i = 0; i < size_of(flow); ++i) {
    if (!table.enter(network.period_of(i))) continue;
    const Link& link = network.links[i];
    const bool has_ratio = link.open() && link.capacity > 0;
    table.row({&i, 1}, point, at.kind, at.situation.alpha, at.scheme_name(), at.links,
              point.get("toll"), link.id, network.node_ids[link.from], network.node_ids[link.to],
              flow[i], link.open() ? times.at(i, load[i]).time : kMissing,
              has_ratio ? (load[i] + link.preload) / link.capacity : kMissing,
              (tariff.marginal && toll[i] > 0 ? 0 : link.toll) +
                  toll[i] * (tariff.per_length ? link.length : 1),
              baseline.empty() ? kMissing : flow[i] - baseline[0].list("flow").at(i), load[i]);
  }
}

void turn_rows(PointTable& table, const std::vector<Point>& baseline, const Station& at,
               const Point& point) {
  const Vector& flow = point.list("turn_flow");
  for (int i = 0; i < size_of(flow); ++i) {
    const Network& network = table.network();
    const int listed = size_of(flow) / network.period_count();
    if (!table.enter(i / listed)) continue;
    const Turn& turn = network.turns.at(i % listed);
    const Link& from = network.links[turn.from];
    const Link& to = network.links[turn.to];
    table.row(std::array{turn.from, turn.to}, point, at.kind, at.situation.alpha, at.scheme_name(),
              at.links, point.get("toll"), from.id, to.id, network.node_ids[from.from],
              network.node_ids[from.to], network.node_ids[to.to], turn.penalty, flow[i],
              baseline.empty() ? kMissing : flow[i] - baseline[0].list("turn_flow").at(i));
  }
}

// Calls `rows` for each point that has flows, with its baseline.
void fill_with_flows(const Snapshot& store, const PointWalk& walk, PointTable& table,
                     decltype(flow_rows) rows) {
  table.fill(walk, [&](const Scenario& scenario) {
    if (!store.study.keeps_detail(scenario)) return;
    std::optional<Situation> last;
    std::vector<Point> baseline;
    walk.every_point(scenario, store.study.store_flows, [&](const Station& at, const Point& point) {
      if (last != at.situation) baseline = store.journal.points(baseline_key(at.situation));
      last = at.situation;
      rows(table, baseline, at, point);
    });
  });
}

}  // namespace

void write_baselines(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out, {"alpha"}, kBaselines);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.baselines(scenario, [&](const Station& at, const Point& point) {
      table.row({}, point, at.situation.alpha);
    });
  });
}

void write_profiles(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out, {"alpha", "scheme", "links", "toll"},
                   profile_tables(store.study));
  table.fill(walk, [&](const Scenario& scenario) {
    walk.profiles(scenario, [&](const Station& at, const Point& point) {
      table.row(at.arcs, point, at.situation.alpha, at.scheme_name(), at.links, point.get("toll"));
    });
  });
}

void write_optima(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out, {"alpha", "scheme", "links"}, kOptima);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.optima(scenario, [&](const Station& at, const Point& point) {
      table.row(at.arcs, point, at.situation.alpha, at.scheme_name(), at.links);
    });
  });
}

void write_tolls(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out, {"alpha", "scheme", "links", "link_id", "toll"}, 0, kByPeriod);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.optima(scenario, [&](const Station& at, const Point& point) {
      table.toll_rows(*at.scheme, point, at.situation.alpha, at.scheme_name(), at.links);
    });
  });
}

void write_flows(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out,
                   {"point", "alpha", "scheme", "links", "toll", "link_id", "from_node", "to_node",
                    "flow", "time", "volume_capacity", "link_toll", "flow_change", "pce_flow"},
                   0, kByPeriod);
  fill_with_flows(store, walk, table, flow_rows);
}

void write_turns(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out,
                   {"point", "alpha", "scheme", "links", "toll", "from_link", "to_link",
                    "from_node", "via_node", "to_node", "penalty", "flow", "flow_change"},
                   0, kByPeriod);
  fill_with_flows(store, walk, table, turn_rows);
}

void write_classes(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Network& network = store.study.network();
  PointTable table(store.study, out, {"point", "alpha", "scheme", "links", "toll", "class"},
                   kClasses);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.every_point(scenario, true, [&](const Station& at, const Point& point) {
      for (int users = 0; users < size_of(network.classes); ++users) {
        out.cells(at.kind, at.situation.alpha, at.scheme_name(), at.links, point.get("toll"),
                  class_name(network, users));
        if (network.in_money()) {
          table.list_row(point, users);
        } else {
          table.row({}, point, point.get("trips"), point.get("travel_time"), point.get("revenue"),
                    at.scheme == nullptr ? 0 : point.get("surplus_change"));
        }
      }
    });
  });
}

void write_periods(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Network& network = store.study.network();
  PointTable table(store.study, out, {"point", "alpha", "scheme", "links", "period", "toll"},
                   kPeriods);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.every_point(scenario, true, [&](const Station& at, const Point& point) {
      const Vector levels = period_levels(network, tariff_at(at), design_at(at, point));
      for (int period = 0; period < size_of(network.periods); ++period) {
        if (table.enter(period))
          table.list_row(point, period, at.kind, at.situation.alpha, at.scheme_name(), at.links,
                         network.periods[period].name, levels[period]);
      }
    });
  });
}

void write_zones(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  PointTable table(store.study, out, {"alpha", "scheme", "links", "class", "zone"}, kZones);
  table.fill(walk, [&](const Scenario& scenario) {
    if (!store.study.keeps_detail(scenario)) return;
    const Network& network = table.network();
    const std::vector<DailyOrigin> origins = daily_origins(network);
    walk.optima(scenario, [&](const Station& at, const Point& point) {
      for (int index = 0; index < size_of(point.list("zone_trips")); ++index) {
        const OdPair& first = network.pairs[origins.at(index).front().begin];
        table.list_row(point, index, at.situation.alpha, at.scheme_name(), at.links,
                       class_name(network, first.user_class), zone_id(network, first.origin));
      }
    });
  });
}

void write_pairs(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  if (!store.study.store_pairs) {
    throw InputError(
        "this store has no results by OD pair; run the study with store: {{pairs: true}}");
  }
  PointTable table(store.study, out, {"alpha", "scheme", "links", "class", "origin", "destination"},
                   kPairs, kByPeriod);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.optima(scenario, [&](const Station& at, const Point& point) {
      for (int index = 0; index < size_of(point.list("pair_trips")); ++index) {
        const Network& network = table.network();
        const OdPair& pair = network.pairs.at(index);
        if (!table.enter(pair.period)) continue;
        table.list_row(point, index, at.situation.alpha, at.scheme_name(), at.links,
                       class_name(network, pair.user_class), zone_id(network, pair.origin),
                       zone_id(network, pair.destination));
      }
    });
  });
}

void write_requirements(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Network& network = store.study.network();
  out.cells("alpha", "scheme", "links", "requirement", "link_id", "bound");
  const Lists lists = List::shown_in(kRequirements);
  for (const List& list : lists) out.cell(list.heading());
  out.row("kind", "class", "scenario", "period");
  for (const Scenario& scenario : walk.scenarios()) {
    walk.optima(scenario, [&](const Station& at, const Point& point) {
      for (int index = 0; index < size_of(at.scheme->brief.requirements); ++index) {
        const Requirement& each = at.scheme->brief.requirements[index];
        if (!walk.takes_period(each.period)) continue;
        out.cells(at.situation.alpha, at.scheme_name(), at.links,
                  word_for(kMeasureWords, each.measure), store.study.label(each.links), each.bound);
        for (const List& list : lists)
          out.cell(point.list(list).empty() ? kMissing : point.list(list).at(index));
        const bool of_all = each.user_class == Requirement::kEveryone;
        out.cells(each.is_floor ? "min" : "max", of_all ? "" : class_name(network, each.user_class),
                  scenario.name(),
                  each.period == Requirement::kAllDay ? "" : period_name(network, each.period));
        out.end_row(roads_of(network, each.links));
      }
    });
  }
}

void write_regret(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Study& study = store.study;
  PointTable table(study, out, {"scheme", "links", "design_alpha", "alpha"}, kRegrets);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.robust_sets([&](const Scheme& scheme, int set) {
      std::vector<std::vector<Point>> under(study.alphas.size());
      for (int actual = 0; actual < size_of(under); ++actual) {
        const Situation at{study.alphas[actual], scenario.id};
        if (walk.takes(at.alpha))
          under[actual] = store.journal.points(regret_key(study, scheme, at, set));
      }
      for (int design = 0; design < size_of(under); ++design) {
        for (int actual = 0; actual < size_of(under); ++actual) {
          if (under[actual].empty()) continue;
          const Point& point = under[actual].at(design);
          table.row(roads_of(study.network(), point.design.arcs), point, scheme.name,
                    study.label(point.design.arcs), study.alphas[design], study.alphas[actual]);
        }
      }
    });
  });
}

void write_robust(const Snapshot& store, const PointWalk& walk, TableWriter& out) {
  const Study& study = store.study;
  PointTable table(study, out, {"scheme", "links", "link_id", "toll"}, kRobustTolls, kByPeriod);
  table.fill(walk, [&](const Scenario& scenario) {
    walk.robust_sets([&](const Scheme& scheme, int set) {
      for (const Point& point : store.journal.points(robust_key(study, scheme, scenario.id, set)))
        table.toll_rows(scheme, point, scheme.name, study.label(point.design.arcs));
    });
  });
}

}  // namespace tollsweep
