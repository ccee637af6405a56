#include "store/file/result_arrays.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/file/array_writer.hpp"
#include "store/file/study_groups.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

// Percent-encodes what HDF5 would take for a path. The group's `name` attribute has the original.
std::string group_name(const std::string& name) {
  std::string safe;
  for (const char c : name) {
    const bool special =
        c == '/' || c == '%' || static_cast<unsigned char>(c) < 0x20 || (c == '.' && safe.empty());
    safe += special ? fmt::format("%{:02X}", static_cast<int>(c)) : std::string(1, c);
  }
  return safe;
}

Dimension alpha_dimension(hid_t group, const Study& study, const char* name = "alpha") {
  return number_dimension(group, name, study.alphas.size(),
                          [&](hsize_t i) { return study.alphas[i]; });
}

Dimension link_set_dimension(hid_t group, const Study& study, const Scheme& scheme) {
  std::vector<std::string> labels(scheme.link_set_count());
  for (int set = 0; set < size_of(labels); ++set) {
    labels[set] = scheme.kind == TollKind::kBest ? fmt::format("best {}", set + 1)
                                                 : study.label(scheme.link_set(set));
  }
  return text_dimension(group, "link_set", labels);
}

// The arrays of one kind of point, over common dimensions.
class PointArrays {
 public:
  PointArrays(hid_t group, const Study& study, Dimensions dimensions, Columns columns)
      : group_(group),
        study_(&study),
        dimensions_(std::move(dimensions)),
        columns_(std::move(columns)) {
    for (const Column& column : columns_)
      writers_.emplace_back(group, std::string(column.heading()), dimensions_);
  }

  void add_flows() { add_lists("", {List("flow")}, link_dimension(group_, study_->network())); }

  void add_classes() {
    if (!study_->network().in_money()) return;
    std::vector<std::string> names;
    for (const UserClass& users : study_->network().classes) names.push_back(users.name);
    add_lists("class_", List::shown_in(kClasses), text_dimension(group_, "class", names));
  }

  // An origin is a zone of one class.
  void add_zones() {
    const Network& network = study_->network();
    std::vector<std::string> zones, classes;
    for (const Origin& origin : origins_of(network)) {
      zones.push_back(zone_id(network, origin.node));
      classes.push_back(network.classes[network.pairs[origin.begin].user_class].name);
    }
    const Dimension origins = text_dimension(group_, "origin", zones);
    if (network.in_money()) write_texts(group_, "origin_class", {&origins}, classes);
    add_lists("zone_", List::shown_in(kZones), origins);
    if (study_->store_pairs)
      add_lists("pair_", List::shown_in(kPairs),
                bare_dimension(group_, "pair", network.pairs.size()));
  }

  // A link that a design leaves out has toll zero.
  void add_tolls(const Scheme& scheme) {
    std::vector<std::string> ids;
    for (const int arc : tolled_ = scheme.arcs) ids.push_back(arc_id(study_->network(), arc));
    const Dimension links = text_dimension(group_, "tolled_link", ids);
    tolls_.emplace(group_, "tolls", with(links));
  }

  // A task's points, or as many gaps where it is not solved.
  void push(const std::vector<Point>& points, std::int64_t count = 1) {
    for (std::int64_t i = 0; i < count; ++i) {
      const Point* point = points.empty() ? nullptr : &points.at(i);
      for (int c = 0; c < size_of(columns_); ++c) {
        writers_[c].push(point != nullptr ? point->get(columns_[c]) : kMissing);
      }
      for (auto& [list, size, writer] : lists_)
        writer.push_row(point != nullptr ? point->list(list) : Vector(), size);
      if (tolls_) {
        tolls_->push_row(point != nullptr ? tolls_of(point->design) : Vector(), size_of(tolled_));
      }
    }
  }

 private:
  struct ListArray {
    List list;
    int size;
    ArrayWriter writer;
  };

  void add_lists(const std::string& prefix, const Lists& columns, const Dimension& items) {
    for (const List& list : columns) {
      lists_.push_back({list, static_cast<int>(items.size),
                        ArrayWriter(group_, prefix + std::string(list.heading()), with(items))});
    }
  }

  Dimensions with(const Dimension& last) const {
    Dimensions all = dimensions_;
    all.push_back(&last);
    return all;
  }

  Vector tolls_of(const Design& design) const {
    return Design{tolled_, {}}.select(design.over_all(arc_count(study_->network())));
  }

  hid_t group_;
  const Study* study_;
  Dimensions dimensions_;
  Columns columns_;
  std::vector<ArrayWriter> writers_;
  std::vector<ListArray> lists_;
  std::optional<ArrayWriter> tolls_;
  std::vector<int> tolled_;
};

void write_baselines(hid_t group, const Study& study, const Results& results) {
  const Dimension alphas = alpha_dimension(group, study);
  PointArrays arrays(group, study, {&alphas}, Column::shown_in(kBaselines));
  arrays.add_classes();
  arrays.add_flows();
  for (const double alpha : study.alphas) arrays.push(baseline_points(study, results, alpha));
}

void write_profiles(hid_t group, const Study& study, const Scheme& scheme, const Results& results) {
  const Dimension alphas = alpha_dimension(group, study);
  const Dimension sets = link_set_dimension(group, study, scheme);
  const std::int64_t levels = scheme.profile.size();
  const Dimension tolls = number_dimension(group, "toll", levels, [&](hsize_t i) {
    return scheme.profile[static_cast<std::int64_t>(i)];
  });
  PointArrays arrays(group, study, {&alphas, &sets, &tolls},
                     Column::shown_in(profile_tables(study)));
  arrays.add_classes();
  if (study.store_flows) arrays.add_flows();
  const std::int64_t length = scheme.run_length;
  for (const double alpha : study.alphas) {
    for (int set = 0; set < scheme.link_set_count(); ++set) {
      for (std::int64_t first = 0; first < levels; first += length) {
        arrays.push(profile_points(study, results, profile_key(scheme, alpha, set, first)),
                    std::min(length, levels - first));
      }
    }
  }
}

void write_optima(hid_t group, const Study& study, const Scheme& scheme, const Results& results) {
  const Dimension alphas = alpha_dimension(group, study);
  const Dimension sets = link_set_dimension(group, study, scheme);
  PointArrays arrays(group, study, {&alphas, &sets}, Column::shown_in(kOptima));
  arrays.add_flows();
  arrays.add_classes();
  arrays.add_zones();
  if (!scheme.has_one_level()) arrays.add_tolls(scheme);
  std::vector<std::string> chosen;
  for (const double alpha : study.alphas) {
    for (int set = 0; set < scheme.link_set_count(); ++set) {
      const std::vector<Point> points =
          optimum_points(study, results, optimum_key(study, scheme, alpha, set));
      arrays.push(points);
      if (scheme.kind == TollKind::kBest) {
        chosen.push_back(points.empty() ? "" : study.label(points[0].design.arcs));
      }
    }
  }
  if (!chosen.empty()) write_texts(group, "links", {&alphas, &sets}, chosen);
}

void write_regret(hid_t group, const Study& study, const Scheme& scheme, const Results& results) {
  const Dimension alphas = alpha_dimension(group, study);
  const Dimension sets = link_set_dimension(group, study, scheme);
  const Dimension designs = alpha_dimension(group, study, "design_alpha");
  PointArrays arrays(group, study, {&alphas, &sets, &designs}, Column::shown_in(kRegrets));
  for (const double alpha : study.alphas) {
    for (int set = 0; set < scheme.link_set_count(); ++set) {
      arrays.push(results.points(regret_key(study, scheme, alpha, set)), size_of(study.alphas));
    }
  }
}

void write_robust(hid_t group, const Study& study, const Scheme& scheme, const Results& results) {
  const Dimension sets = link_set_dimension(group, study, scheme);
  Columns columns = Column::shown_in(kRobustTolls);
  columns.push_back("toll");
  PointArrays arrays(group, study, {&sets}, columns);
  if (!scheme.has_one_level()) arrays.add_tolls(scheme);
  for (int set = 0; set < scheme.link_set_count(); ++set) {
    arrays.push(results.points(robust_key(study, scheme, set)));
  }
}

}  // namespace

void write_result_arrays(hid_t file, const Study& study, const Results& results) {
  write_baselines(open_group(file, "baselines"), study, results);
  const auto write_each = [&](const char* name, auto applies, auto write) {
    const hdf5::Handle parent = open_group(file, name);
    for (const Scheme& scheme : study.schemes) {
      if (!std::invoke(applies, scheme)) continue;
      const hdf5::Handle group = make_group(parent, group_name(scheme.name));
      set_attribute(group, "name", scheme.name);
      write(group, study, scheme, results);
    }
  };
  write_each(
      "profiles", [](const Scheme& scheme) { return scheme.profile.size() > 0; }, write_profiles);
  write_each("optima", &Scheme::has_optimum, write_optima);
  write_each("regret", &Scheme::robust, write_regret);
  write_each("robust", &Scheme::robust, write_robust);
}

}  // namespace tollsweep
