#include "tollsweep/store/exports/export.hpp"

#include <algorithm>
#include <array>

#include "store/exports/point_walk.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/link_times.hpp"
#include "tollsweep/study/reporting/outcome.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

using Arcs = std::span<const int>;

class Exporter {
 public:
  Exporter(const Snapshot& store, const ExportFilter& filter, TableWriter& out)
      : store_(store), walk_(store, filter), out_(out), with_baselines_(filter.schemes.empty()) {}

  void baselines() {
    header({"alpha"}, Column::shown_in(kBaselines));
    walk_.baselines([&](const Station& at, const Point& point) { row({}, point, at.alpha); });
  }

  void profiles() {
    header({"alpha", "scheme", "links", "toll"}, Column::shown_in(profile_tables(study_)));
    walk_.profiles([&](const Station& at, const Point& point) {
      row(at.arcs, point, at.alpha, at.scheme_name(), at.links, point.get("toll"));
    });
  }

  void optima() {
    header({"alpha", "scheme", "links"}, Column::shown_in(kOptima));
    walk_.optima([&](const Station& at, const Point& point) {
      row(at.arcs, point, at.alpha, at.scheme_name(), at.links);
    });
  }

  void tolls() {
    header({"alpha", "scheme", "links", "link_id", "toll"});
    walk_.optima([&](const Station& at, const Point& point) {
      toll_rows(point, at.alpha, at.scheme_name(), at.links);
    });
  }

  void flows() {
    header({"point", "alpha", "scheme", "links", "toll", "link_id", "from_node", "to_node", "flow",
            "time", "volume_capacity", "link_toll", "flow_change", "pce_flow"});
    const LinkTimes times(network_);
    double alpha = kMissing;
    std::vector<Point> baseline;
    each_point(
        [&](const Station& at, const Point& point) {
          if (at.alpha != alpha) baseline = points(baseline_key(alpha = at.alpha));
          flow_rows(times, baseline, at, point);
        },
        study_.store_flows);
  }

  void classes() {
    header({"point", "alpha", "scheme", "links", "toll", "class"}, {}, List::shown_in(kClasses));
    each_point(
        [&](const Station& at, const Point& point) {
          for (int users = 0; users < size_of(network_.classes); ++users) {
            out_.cells(at.kind, at.alpha, at.scheme_name(), at.links, point.get("toll"),
                       class_name(users));
            if (network_.in_money()) {
              end_with_lists(point, users);
            } else {
              row({}, point, point.get("trips"), point.get("travel_time"), point.get("revenue"),
                  at.scheme == nullptr ? 0 : point.get("surplus_change"));
            }
          }
        },
        true);
  }

  void zones() {
    header({"alpha", "scheme", "links", "class", "zone"}, {}, List::shown_in(kZones));
    const std::vector<Origin> origins = origins_of(network_);
    walk_.optima([&](const Station& at, const Point& point) {
      for (int index = 0; index < size_of(point.list("zone_trips")); ++index) {
        const OdPair& first = network_.pairs[origins.at(index).begin];
        out_.cells(at.alpha, at.scheme_name(), at.links, class_name(first.user_class),
                   zone_id(network_, first.origin));
        end_with_lists(point, index);
      }
    });
  }

  void pairs() {
    if (!study_.store_pairs) {
      throw InputError(
          "this store has no results by OD pair; run the study with store: {{pairs: true}}");
    }
    header({"alpha", "scheme", "links", "class", "origin", "destination"}, {},
           List::shown_in(kPairs));
    walk_.optima([&](const Station& at, const Point& point) {
      for (int index = 0; index < size_of(point.list("pair_trips")); ++index) {
        const OdPair& pair = network_.pairs.at(index);
        out_.cells(at.alpha, at.scheme_name(), at.links, class_name(pair.user_class),
                   zone_id(network_, pair.origin), zone_id(network_, pair.destination));
        end_with_lists(point, index);
      }
    });
  }

  void regret() {
    header({"scheme", "links", "design_alpha", "alpha"}, Column::shown_in(kRegrets));
    walk_.robust_sets([&](const Scheme& scheme, int set) {
      std::vector<std::vector<Point>> under;
      for (const double alpha : study_.alphas) {
        under.push_back(walk_.takes(alpha) ? points(regret_key(study_, scheme, alpha, set))
                                           : std::vector<Point>());
      }
      for (int design = 0; design < size_of(under); ++design) {
        for (int actual = 0; actual < size_of(under); ++actual) {
          if (under[actual].empty()) continue;
          const Point& point = under[actual].at(design);
          row(point.design.arcs, point, scheme.name, study_.label(point.design.arcs),
              study_.alphas[design], study_.alphas[actual]);
        }
      }
    });
  }

  void robust() {
    header({"scheme", "links", "link_id", "toll"}, Column::shown_in(kRobustTolls));
    walk_.robust_sets([&](const Scheme& scheme, int set) {
      for (const Point& point : points(robust_key(study_, scheme, set))) {
        toll_rows(point, scheme.name, study_.label(point.design.arcs));
      }
    });
  }

  void links() {
    header({"link_id", "from_node", "to_node", "free_flow_time", "capacity", "length", "count"});
    for (int index = 0; index < network_.link_count(); ++index) {
      const Link& link = network_.links[index];
      row({&index, 1}, {}, link.id, network_.node_ids[link.from], network_.node_ids[link.to],
          link.free_flow_time, link.capacity, link.length,
          network_.counts.empty() ? kMissing : network_.counts[index]);
    }
  }

  void nodes() {
    header({"node_id", "zone", "x", "y"});
    std::vector<bool> is_zone(network_.node_ids.size());
    for (const OdPair& pair : network_.pairs)
      is_zone[pair.origin] = is_zone[pair.destination] = true;
    for (int node = 0; node < network_.node_count(); ++node) {
      const Position at = network_.geometry.empty() ? Position() : network_.geometry.nodes[node];
      row({}, {}, network_.node_ids[node], is_zone[node] ? zone_id(network_, node) : "", at.x,
          at.y);
    }
  }

  void schemes() {
    header({"scheme", "toll", "link_count", "per"});
    for (const Scheme* scheme : walk_.schemes()) {
      row({}, {}, scheme->name, word_for(kTollWords, scheme->kind), size_of(scheme->arcs),
          scheme->tariff.per_length ? "length" : "link");
    }
  }

  void settings() {
    header({"setting", "value"});
    for (const auto& [key, value] : store_.settings) row({}, {}, key, value);
  }

  void assumptions() {
    header({"assumption"});
    for (const std::string& assumption : study_.assumptions) row({}, {}, assumption);
  }

  void failures() {
    header({"task", "error"});
    for (const Failure& failure : outcome_of(study_, store_.journal).failures) {
      row({}, {}, describe(study_, failure.key), failure.error);
    }
  }

  void timings() {
    header({"task", "points", "seconds"});
    store_.journal.for_each([&](const TaskResult& result) {
      row({}, {}, describe(study_, result.key), size_of(result.points), result.seconds);
    });
  }

 private:
  std::vector<Point> points(const TaskKey& key) const { return store_.journal.points(key); }

  std::string_view class_name(int users) const {
    return network_.in_money() ? std::string_view(network_.classes[users].name) : "all";
  }

  void header(std::initializer_list<std::string_view> leading, Columns columns = {},
              Lists lists = {}) {
    columns_ = std::move(columns);
    lists_ = std::move(lists);
    for (const std::string_view name : leading) out_.cell(name);
    for (const Column& column : columns_) out_.cell(column.heading());
    for (const List& list : lists_) out_.cell(list.heading());
    out_.end_row({});
  }

  void row(Arcs arcs, const Point& point, const auto&... leading) {
    out_.cells(leading...);
    for (const Column& column : columns_) out_.cell(point.get(column));
    out_.end_row(arcs);
  }

  void end_with_lists(const Point& point, int index) {
    for (const List& list : lists_) {
      const Vector& values = point.list(list);
      out_.cell(values.empty() ? kMissing : values.at(index));
    }
    out_.end_row({});
  }

  void toll_rows(const Point& point, const auto&... leading) {
    for (int i = 0; i < size_of(point.design.arcs); ++i) {
      const int arc = point.design.arcs[i];
      row({&arc, 1}, point, leading..., arc_id(network_, arc), point.design.tolls[i]);
    }
  }

  void flow_rows(const LinkTimes& times, const std::vector<Point>& baseline, const Station& at,
                 const Point& point) {
    const Vector& flow = point.list("flow");
    const Vector& load = point.list("pce_flow").empty() ? flow : point.list("pce_flow");
    const Design design =
        at.kind == "profile" ? Design::uniform(at.arcs, point.get("toll")) : point.design;
    const Vector toll = design.over_all(times.arc_count());
    const bool per_length = at.scheme != nullptr && at.scheme->tariff.per_length;
    for (int i = 0; i < size_of(flow); ++i) {
      const Link& link = network_.links[i];
      const bool has_ratio = link.open() && link.capacity > 0;
      row({&i, 1}, point, at.kind, at.alpha, at.scheme_name(), at.links, point.get("toll"), link.id,
          network_.node_ids[link.from], network_.node_ids[link.to], flow[i],
          link.open() ? times.at(i, load[i]).time : kMissing,
          has_ratio ? (load[i] + link.preload) / link.capacity : kMissing,
          link.toll + toll[i] * (per_length ? link.length : 1),
          baseline.empty() ? kMissing : flow[i] - baseline[0].list("flow").at(i), load[i]);
    }
  }

  void each_point(const PointWalk::Visitor& visit, bool with_profiles) const {
    if (with_baselines_) walk_.baselines(visit);
    if (with_profiles) walk_.profiles(visit);
    walk_.optima(visit);
  }

  const Snapshot& store_;
  const Study& study_ = store_.study;
  const Network& network_ = study_.network();
  PointWalk walk_;
  TableWriter& out_;
  bool with_baselines_;
  Columns columns_;
  Lists lists_;
};

struct TableKind {
  const char* name;
  void (Exporter::*write)();
  bool of_links = false;
};

constexpr auto kTables = std::to_array<TableKind>({{"baselines", &Exporter::baselines},
                                                   {"profiles", &Exporter::profiles, true},
                                                   {"optima", &Exporter::optima, true},
                                                   {"tolls", &Exporter::tolls, true},
                                                   {"flows", &Exporter::flows, true},
                                                   {"classes", &Exporter::classes},
                                                   {"zones", &Exporter::zones},
                                                   {"pairs", &Exporter::pairs},
                                                   {"regret", &Exporter::regret, true},
                                                   {"robust", &Exporter::robust, true},
                                                   {"links", &Exporter::links, true},
                                                   {"nodes", &Exporter::nodes},
                                                   {"schemes", &Exporter::schemes},
                                                   {"settings", &Exporter::settings},
                                                   {"assumptions", &Exporter::assumptions},
                                                   {"failures", &Exporter::failures},
                                                   {"timings", &Exporter::timings}});

}  // namespace

std::vector<std::string> table_names() {
  std::vector<std::string> names(kTables.size());
  std::ranges::transform(kTables, names.begin(), &TableKind::name);
  return names;
}

std::vector<std::string> link_table_names() {
  std::vector<std::string> names;
  for (const TableKind& kind : kTables) {
    if (kind.of_links) names.emplace_back(kind.name);
  }
  return names;
}

void export_table(const Snapshot& store, const std::string& table, const ExportFilter& filter,
                  TableWriter& out) {
  const auto* const kind = std::ranges::find(kTables, table, &TableKind::name);
  if (kind == kTables.end()) {
    throw InputError("unknown table '{}'; did you mean '{}'? The tables are {}", printable(table),
                     nearest(table, table_names()), list_some(table_names(), size_of(kTables)));
  }
  (Exporter(store, filter, out).*kind->write)();
  out.finish();
}

}  // namespace tollsweep
