#include "tollsweep/store/export.hpp"

#include <algorithm>
#include <array>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/store/columns.hpp"
#include "tollsweep/study/outcome.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

class Exporter {
 public:
  Exporter(const Snapshot& store, CsvWriter& csv) : store_(store), study_(store.study), csv_(csv) {}

  void baselines() {
    header({"alpha"}, baseline_columns());
    each_baseline([&](const Place& at, const Point& point) { row(point, at.alpha); });
  }

  void profiles() {
    header({"alpha", "scheme", "links", "toll"}, profile_columns(study_));
    each_profile_point([&](const Place& at, const Point& point) {
      row(point, at.alpha, at.scheme, at.links, point.toll);
    });
  }

  void optima() {
    header({"alpha", "scheme", "links"}, optimum_columns());
    each_optimum(
        [&](const Place& at, const Point& point) { row(point, at.alpha, at.scheme, at.links); });
  }

  void tolls() {
    header({"alpha", "scheme", "links", "link_id", "toll"});
    each_optimum([&](const Place& at, const Point& point) {
      toll_rows(point, at.alpha, at.scheme, at.links);
    });
  }

  void flows() {
    header(
        {"point", "alpha", "scheme", "links", "toll", "link_id", "from_node", "to_node", "flow"});
    const Network& network = study_.network();
    const auto rows_of = [&](std::string_view kind) {
      return [&, kind](const Place& at, const Point& point) {
        for (int i = 0; i < size_of(point.get(Point::kFlows)); ++i) {
          const Link& link = network.links[i];
          row(point, kind, at.alpha, at.scheme, at.links, point.toll, link.id,
              network.node_ids[link.from], network.node_ids[link.to], point.get(Point::kFlows)[i]);
        }
      };
    };
    each_baseline(rows_of("baseline"));
    if (study_.store_flows) each_profile_point(rows_of("profile"));
    each_optimum(rows_of("optimum"));
  }

  void regret() {
    header({"scheme", "links", "design_alpha", "alpha"}, regret_columns());
    each_robust_set([&](const Scheme& scheme, int set) {
      std::vector<std::vector<Point>> under;
      for (const double alpha : study_.alphas) {
        under.push_back(points(regret_key(study_, scheme, alpha, set)));
      }
      for (int design = 0; design < size_of(under); ++design) {
        for (int actual = 0; actual < size_of(under); ++actual) {
          if (under[actual].empty()) continue;
          const Point& point = under[actual].at(design);
          row(point, scheme.name, study_.label(point.design.arcs), study_.alphas[design],
              study_.alphas[actual]);
        }
      }
    });
  }

  void robust() {
    header({"scheme", "links", "link_id", "toll"}, robust_columns());
    each_robust_set([&](const Scheme& scheme, int set) {
      for (const Point& point : points(robust_key(study_, scheme, set))) {
        toll_rows(point, scheme.name, study_.label(point.design.arcs));
      }
    });
  }

  void schemes() {
    header({"scheme", "toll", "link_count"});
    for (const Scheme& scheme : study_.schemes) {
      row({}, scheme.name, word_for(kTollWords, scheme.kind), size_of(scheme.arcs));
    }
  }

  void settings() {
    header({"setting", "value"});
    for (const auto& [key, value] : store_.settings) row({}, key, value);
  }

  void failures() {
    header({"task", "error"});
    for (const Failure& failure : outcome_of(study_, store_.journal).failures) {
      row({}, describe(study_, failure.key), failure.error);
    }
  }

  void timings() {
    header({"task", "points", "seconds"});
    store_.journal.for_each([&](const TaskResult& result) {
      row({}, describe(study_, result.key), size_of(result.points), result.seconds);
    });
  }

 private:
  struct Place {
    double alpha;
    std::string_view scheme;
    std::string links;
  };

  using Visitor = std::function<void(const Place&, const Point&)>;

  std::vector<Point> points(const TaskKey& key) const { return store_.journal.points(key); }

  void header(std::initializer_list<std::string_view> leading, Columns columns = {}) {
    columns_ = std::move(columns);
    for (const std::string_view name : leading) csv_.cell(name);
    for (const Column& column : columns_) csv_.cell(column.name);
    csv_.end_row();
  }

  void row(const Point& point, const auto&... leading) {
    csv_.cells(leading...);
    for (const Column& column : columns_) csv_.cell(column.value(point));
    csv_.end_row();
  }

  void toll_rows(const Point& point, const auto&... leading) {
    for (int i = 0; i < size_of(point.design.arcs); ++i) {
      row(point, leading..., arc_id(study_.network(), point.design.arcs[i]), point.design.tolls[i]);
    }
  }

  void each_baseline(const Visitor& visit) const {
    for (const double alpha : study_.alphas) {
      for (const Point& point : points(baseline_key(alpha))) visit({alpha, "", ""}, point);
    }
  }

  void each_link_set(const std::function<void(const Scheme&, double, int)>& visit) const {
    for (const Scheme& scheme : study_.schemes) {
      for (const double alpha : study_.alphas) {
        for (int set = 0; set < scheme.link_set_count(); ++set) visit(scheme, alpha, set);
      }
    }
  }

  void each_profile_point(const Visitor& visit) const {
    each_link_set([&](const Scheme& scheme, double alpha, int set) {
      const Place at{alpha, scheme.name, study_.label(scheme.link_set(set))};
      for (std::int64_t first = 0; first < scheme.profile.size(); first += scheme.run_length) {
        for (const Point& point :
             profile_points(study_, store_.journal, profile_key(scheme, alpha, set, first)))
          visit(at, point);
      }
    });
  }

  void each_optimum(const Visitor& visit) const {
    each_link_set([&](const Scheme& scheme, double alpha, int set) {
      for (const Point& point : points(optimum_key(study_, scheme, alpha, set))) {
        visit({alpha, scheme.name, study_.label(point.design.arcs)}, point);
      }
    });
  }

  void each_robust_set(const std::function<void(const Scheme&, int)>& visit) const {
    for (const Scheme& scheme : study_.schemes) {
      for (int set = 0; scheme.robust && set < scheme.link_set_count(); ++set) visit(scheme, set);
    }
  }

  const Snapshot& store_;
  const Study& study_;
  CsvWriter& csv_;
  Columns columns_;
};

struct TableKind {
  const char* name;
  void (Exporter::*write)();
};

constexpr std::array<TableKind, 11> kTables = {{{"baselines", &Exporter::baselines},
                                                {"profiles", &Exporter::profiles},
                                                {"optima", &Exporter::optima},
                                                {"tolls", &Exporter::tolls},
                                                {"flows", &Exporter::flows},
                                                {"regret", &Exporter::regret},
                                                {"robust", &Exporter::robust},
                                                {"schemes", &Exporter::schemes},
                                                {"settings", &Exporter::settings},
                                                {"failures", &Exporter::failures},
                                                {"timings", &Exporter::timings}}};

}  // namespace

std::vector<std::string> table_names() {
  std::vector<std::string> names(kTables.size());
  std::ranges::transform(kTables, names.begin(), &TableKind::name);
  return names;
}

void export_table(const Snapshot& store, const std::string& table, CsvWriter& csv) {
  const auto* const kind = std::ranges::find(kTables, table, &TableKind::name);
  if (kind == kTables.end()) {
    throw InputError("unknown table '{}'; did you mean '{}'? The tables are {}", printable(table),
                     nearest(table, table_names()), list_some(table_names(), size_of(kTables)));
  }
  (Exporter(store, csv).*kind->write)();
  csv.finish();
}

}  // namespace tollsweep
