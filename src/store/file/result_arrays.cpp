#include "store/file/result_arrays.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "store/file/point_arrays.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/designs.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

// The group's `name` attribute has the original.
hdf5::Handle named_group(hid_t parent, const std::string& name) {
  hdf5::Handle group = make_group(parent, encoded_name(name));
  set_attribute(group, "name", name);
  return group;
}

// Writes the groups of base, or those of a set, whose arrays lead with its scenarios.
class GroupWriter {
 public:
  GroupWriter(const Study& study, const Results& results, std::vector<Scenario> scenarios)
      : study_(study), results_(results), scenarios_(std::move(scenarios)) {}

  void write(hid_t parent) {
    const auto group = [&](const char* name) {
      return in_base() ? open_group(parent, name) : make_group(parent, name);
    };
    write_baselines(group("baselines"));
    const auto write_each = [&](const char* name, auto applies, auto write_one) {
      const hdf5::Handle schemes = group(name);
      for (const Scheme& scheme : study_.schemes) {
        if (std::invoke(applies, scheme))
          (this->*write_one)(named_group(schemes, scheme.name), scheme);
      }
    };
    write_each(
        "profiles", [](const Scheme& scheme) { return scheme.profile.size() > 0; },
        &GroupWriter::write_profiles);
    write_each("optima", &Scheme::has_optimum, &GroupWriter::write_optima);
    write_each("regret", &Scheme::robust, &GroupWriter::write_regret);
    write_each("robust", &Scheme::robust, &GroupWriter::write_robust);
    if (in_base()) return;
    write_each("outcomes", &Scheme::has_optimum, &GroupWriter::write_outcomes);
    write_inputs(parent);
  }

 private:
  bool in_base() const { return scenarios_.front().is_base(); }

  Dimension scenario_dimension(hid_t group) const {
    std::vector<std::string> names(scenarios_.size());
    std::ranges::transform(scenarios_, names.begin(), &Scenario::name);
    return text_dimension(group, "scenario", names);
  }

  Dimension alpha_dimension(hid_t group, const char* name = "alpha") const {
    return number_dimension(group, name, study_.alphas.size(),
                            [&](hsize_t i) { return study_.alphas[i]; });
  }

  Dimension link_set_dimension(hid_t group, const Scheme& scheme) const {
    std::vector<std::string> labels(scheme.link_set_count());
    for (int set = 0; set < size_of(labels); ++set) labels[set] = study_.label(scheme, set);
    return text_dimension(group, "link_set", labels);
  }

  // The result is good until the next call.
  Dimensions led(hid_t group, Dimensions dimensions) {
    if (!in_base())
      dimensions.insert(dimensions.begin(), &leading_.emplace(scenario_dimension(group)));
    return dimensions;
  }

  void each_situation(const auto& visit) const {
    for (const Scenario& scenario : scenarios_) {
      for (const double alpha : study_.alphas) visit(Situation{alpha, scenario.id});
    }
  }

  void each_link_set(const Scheme& scheme, const auto& visit) const {
    each_situation([&](Situation at) {
      for (int set = 0; set < scheme.link_set_count(); ++set) visit(at, set);
    });
  }

  void write_inputs(hid_t group) const {
    const Dimension scenarios = scenario_dimension(group);
    for (int input = 0; input < kInputCount; ++input) {
      const Vector& values = scenarios_.front().set->values[input];
      if (!values.empty())
        ArrayWriter(group, std::string(kInputWords[input]), Dimensions{&scenarios})
            .push_row(values, size_of(values));
    }
  }

  void write_baselines(hid_t group) {
    const Dimension alphas = alpha_dimension(group);
    PointArrays arrays(group, study_, *network_, led(group, {&alphas}),
                       Column::shown_in(kBaselines));
    arrays.add_segments();
    if (detailed_) arrays.add_flows();
    each_situation([&](Situation at) { arrays.push(baseline_points(study_, results_, at)); });
  }

  void write_profiles(hid_t group, const Scheme& scheme) {
    const Dimension alphas = alpha_dimension(group);
    const Dimension sets = link_set_dimension(group, scheme);
    const std::int64_t levels = scheme.profile.size();
    const Dimension tolls = number_dimension(group, "toll", levels, [&](hsize_t i) {
      return scheme.profile[static_cast<std::int64_t>(i)];
    });
    PointArrays arrays(group, study_, *network_, led(group, {&alphas, &sets, &tolls}),
                       Column::shown_in(profile_tables(study_)));
    arrays.add_segments();
    if (study_.store_flows) arrays.add_flows();
    each_link_set(scheme, [&](Situation at, int set) {
      for (std::int64_t first = 0; first < levels; first += scheme.run_length) {
        arrays.push(profile_points(study_, results_, profile_key(scheme, at, set, first)),
                    std::min(scheme.run_length, levels - first));
      }
    });
  }

  void write_optima(hid_t group, const Scheme& scheme) {
    const Dimension alphas = alpha_dimension(group);
    const Dimension sets = link_set_dimension(group, scheme);
    const Dimensions dimensions = led(group, {&alphas, &sets});
    PointArrays arrays(group, study_, *network_, dimensions, Column::shown_in(kOptima));
    if (detailed_) arrays.add_flows();
    arrays.add_segments();
    if (detailed_) arrays.add_zones();
    arrays.add_requirements(scheme);
    if (!scheme.has_one_level() || scheme.seeks_area()) arrays.add_tolls(scheme);
    std::vector<std::string> chosen;
    each_link_set(scheme, [&](Situation at, int set) {
      const std::vector<Point> points =
          optimum_points(study_, results_, optimum_key(study_, scheme, at, set));
      arrays.push(points);
      if (scheme.kind == TollKind::kBest || scheme.seeks_area())
        chosen.push_back(points.empty() ? "" : study_.label(points[0].design.arcs));
    });
    if (!chosen.empty()) write_texts(group, "links", dimensions, chosen);
  }

  void write_regret(hid_t group, const Scheme& scheme) {
    const Dimension alphas = alpha_dimension(group);
    const Dimension sets = link_set_dimension(group, scheme);
    const Dimension designs = alpha_dimension(group, "design_alpha");
    PointArrays arrays(group, study_, *network_, led(group, {&alphas, &sets, &designs}),
                       Column::shown_in(kRegrets));
    each_link_set(scheme, [&](Situation at, int set) {
      arrays.push(results_.points(regret_key(study_, scheme, at, set)), size_of(study_.alphas));
    });
  }

  void write_robust(hid_t group, const Scheme& scheme) {
    const Dimension sets = link_set_dimension(group, scheme);
    Columns columns = Column::shown_in(kRobustTolls);
    columns.push_back("toll");
    PointArrays arrays(group, study_, *network_, led(group, {&sets}), columns);
    if (!scheme.has_one_level()) arrays.add_tolls(scheme);
    for (const Scenario& scenario : scenarios_) {
      for (int set = 0; set < scheme.link_set_count(); ++set)
        arrays.push(results_.points(robust_key(study_, scheme, scenario.id, set)));
    }
  }

  void write_outcomes(hid_t group, const Scheme& scheme) {
    const Dimension alphas = alpha_dimension(group);
    const Dimension sets = link_set_dimension(group, scheme);
    const Dimension designs =
        text_dimension(group, "design", {kDesignWords.begin(), kDesignWords.end()});
    PointArrays arrays(group, study_, *network_, led(group, {&alphas, &sets, &designs}),
                       kOutcomeColumns);
    if (!scheme.has_one_level()) arrays.add_tolls(scheme);
    DesignScores scores(study_, results_);
    each_link_set(scheme, [&](Situation at, int set) {
      std::array<std::vector<Point>, kDesignWords.size()> by_design;
      for (auto& [kind, point] :
           scores.in(study_.scenarios.with_id(at.scenario), at.alpha, scheme, set))
        by_design.at(static_cast<int>(kind)).push_back(std::move(point));
      for (const std::vector<Point>& points : by_design) arrays.push(points);
    });
  }

  const Study& study_;
  const Results& results_;
  std::vector<Scenario> scenarios_;
  // A set's scenarios all have the same links, zones and pairs.
  std::shared_ptr<const Network> network_ = study_.network_in(scenarios_.front());
  bool detailed_ = study_.keeps_detail(scenarios_.front());
  std::optional<Dimension> leading_;
};

}  // namespace

void write_result_arrays(hid_t file, const Study& study, const Results& results) {
  GroupWriter(study, results, {Scenario()}).write(file);
  if (study.scenarios.sets().empty()) return;
  const hdf5::Handle sets = make_group(file, "scenarios");
  for (const ScenarioSet& set : study.scenarios.sets())
    GroupWriter(study, results, study.scenarios.of(set)).write(named_group(sets, set.name));
}

}  // namespace tollsweep
