// The solved points of a store that pass a filter, in the order of the study.
#pragma once

#include <functional>

#include "tollsweep/store/exports/export.hpp"
#include "tollsweep/study/reporting/risk.hpp"

namespace tollsweep {

// Where a point stands in its study.
struct Station {
  std::string_view kind;  // baseline, profile or optimum.
  Situation situation;
  const Scheme* scheme = nullptr;
  std::vector<int> arcs = {};  // In a day, roads.
  std::string links = {};

  std::string_view scheme_name() const {
    return scheme == nullptr ? std::string_view() : scheme->name;
  }
};

class PointWalk {
 public:
  using Visitor = std::function<void(const Station&, const Point&)>;

  // Keeps a reference to the store. Throws InputError where the filter names what it lacks.
  PointWalk(const Snapshot& store, const ExportFilter& filter);

  const std::vector<const Scheme*>& schemes() const { return schemes_; }
  const std::vector<Scenario>& scenarios() const { return scenarios_; }

  bool takes(double alpha) const { return std::ranges::count(alphas_, alpha) > 0; }

  // Without periods, or for Requirement::kAllDay, that is where the filter names none.
  bool takes_period(int period) const {
    return periods_.empty() || std::ranges::count(periods_, period) > 0;
  }

  void baselines(const Scenario& scenario, const Visitor& visit) const;
  void profiles(const Scenario& scenario, const Visitor& visit) const;
  void optima(const Scenario& scenario, const Visitor& visit) const;
  // All three, but no baselines where the filter names schemes.
  void every_point(const Scenario& scenario, bool with_profiles, const Visitor& visit) const;
  void robust_sets(const std::function<void(const Scheme&, int)>& visit) const;

  // Each link set of each scheme that has an optimum, at each alpha.
  void link_sets(const std::function<void(const Scheme&, double alpha, int link_set)>& visit) const;
  // Those, over each set that has a scenario which passes the filter.
  void subjects(const std::function<void(const Subject&)>& visit) const;

 private:
  void choose_scenarios(const std::vector<std::string>& wanted);
  const Study& study_;
  const Results& results_;
  std::vector<const Scheme*> schemes_;
  Vector alphas_;
  std::vector<int> periods_;
  std::vector<Scenario> scenarios_;
  mutable std::map<std::pair<const Scheme*, double>, std::optional<int>> leading_link_sets_;
  bool leading_only_;
  bool with_baselines_;
};

}  // namespace tollsweep
