#include "store/exports/point_walk.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"
#include "tollsweep/study/reporting/risk_words.hpp"

namespace tollsweep {
namespace {

// A user may type 0.3 for the 0.30000000000000004 of a range.
bool is_near(double one, double other) { return std::abs(one - other) <= 1e-9 * std::abs(one); }

}  // namespace

PointWalk::PointWalk(const Snapshot& store, const ExportFilter& filter)
    : study_(store.study),
      results_(store.journal),
      leading_only_(filter.leading_only),
      with_baselines_(filter.schemes.empty()) {
  std::vector<std::string> names;
  for (const Scheme& scheme : study_.schemes) {
    names.push_back(printable(scheme.name));
    if (filter.schemes.empty() || std::ranges::count(filter.schemes, scheme.name) > 0) {
      schemes_.push_back(&scheme);
    }
  }
  for (const std::string& name : filter.schemes) {
    if (std::ranges::count(study_.schemes, name, &Scheme::name) > 0) continue;
    throw InputError("--scheme: there is none called '{}'; the store has: {}", printable(name),
                     names.empty() ? "none" : list_some(names, 30));
  }
  names.clear();
  for (const double alpha : study_.alphas) {
    names.push_back(fmt::format("{}", alpha));
    if (filter.alphas.empty() ||
        std::ranges::any_of(filter.alphas, std::bind_front(is_near, alpha))) {
      alphas_.push_back(alpha);
    }
  }
  for (const double alpha : filter.alphas) {
    if (std::ranges::any_of(alphas_, std::bind_front(is_near, alpha))) continue;
    throw InputError("--alpha: there is no {}; the store has: {}", alpha, list_some(names, 30));
  }
  for (const std::string& name : filter.periods) {
    const std::optional<int> found = find_period(study_.network(), name);
    if (!found)
      throw InputError("--period: there is none called '{}'; the store has: {}", printable(name),
                       listed_periods(study_.network()));
    periods_.push_back(*found);
  }
  choose_scenarios(filter.scenarios);
}

void PointWalk::choose_scenarios(const std::vector<std::string>& wanted) {
  std::set<std::string> unknown(wanted.begin(), wanted.end());
  for (const Scenario& scenario : study_.scenarios.all()) {
    bool taken = wanted.empty();
    for (const std::string& name : wanted) {
      if (name != scenario.name() && (scenario.is_base() || name != scenario.set->name)) continue;
      taken = true;
      unknown.erase(name);
    }
    if (taken) scenarios_.push_back(scenario);
  }
  if (unknown.empty()) return;
  std::vector<std::string> names = {kBaseName};
  for (const ScenarioSet& set : study_.scenarios.sets()) {
    const bool single = set.kind == ScenarioSet::Kind::kSingle;
    names.push_back(printable(set.name) + (single ? "" : fmt::format(" (/1 to /{})", set.size)));
  }
  throw InputError("--scenario: there is none called '{}'; the store has: {}",
                   printable(*unknown.begin()), list_some(names, 30));
}

void PointWalk::baselines(const Scenario& scenario, const Visitor& visit) const {
  for (const double alpha : alphas_) {
    for (const Point& point : baseline_points(study_, results_, {alpha, scenario.id}))
      visit({"baseline", {alpha, scenario.id}}, point);
  }
}

void PointWalk::profiles(const Scenario& scenario, const Visitor& visit) const {
  for (const Scheme* scheme : schemes_) {
    if (leading_only_ || scheme->profile.size() == 0) continue;
    for (const double alpha : alphas_) {
      for (int set = 0; set < scheme->link_set_count(); ++set) {
        const std::vector<int> arcs = scheme->link_set(set);
        const Station at{"profile", {alpha, scenario.id}, scheme, arcs, study_.label(arcs)};
        for (std::int64_t first = 0; first < scheme->profile.size(); first += scheme->run_length) {
          const TaskKey key = profile_key(*scheme, at.situation, set, first);
          for (const Point& point : profile_points(study_, results_, key)) visit(at, point);
        }
      }
    }
  }
}

void PointWalk::optima(const Scenario& scenario, const Visitor& visit) const {
  for (const Scheme* scheme : schemes_) {
    for (const double alpha : alphas_) {
      const auto show = [&](const Point& point) {
        visit({"optimum",
               {alpha, scenario.id},
               scheme,
               roads_of(study_.network(), point.design.arcs),
               study_.label(point.design.arcs)},
              point);
      };
      if (leading_only_) {
        if (!scenario.is_base()) return;
        if (const auto leader = leading_optimum(study_, results_, *scheme, alpha))
          show(leader->point);
        continue;
      }
      for (int set = 0; set < scheme->link_set_count(); ++set) {
        for (const Point& point : optimum_points(
                 study_, results_, optimum_key(study_, *scheme, {alpha, scenario.id}, set)))
          show(point);
      }
    }
  }
}

void PointWalk::every_point(const Scenario& scenario, bool with_profiles,
                            const Visitor& visit) const {
  if (with_baselines_) baselines(scenario, visit);
  if (with_profiles) profiles(scenario, visit);
  optima(scenario, visit);
}

void PointWalk::link_sets(const std::function<void(const Scheme&, double, int)>& visit) const {
  for (const Scheme* scheme : schemes_) {
    if (!scheme->has_optimum()) continue;
    for (const double alpha : alphas_) {
      for (int set = 0; !leading_only_ && set < scheme->link_set_count(); ++set)
        visit(*scheme, alpha, set);
      if (!leading_only_) continue;
      const auto [leading, is_new] = leading_link_sets_.try_emplace({scheme, alpha});
      if (is_new) leading->second = leading_link_set(study_, results_, *scheme, alpha);
      if (const std::optional<int> set = leading->second) visit(*scheme, alpha, *set);
    }
  }
}

void PointWalk::subjects(const std::function<void(const Subject&)>& visit) const {
  const ScenarioSet* last = nullptr;
  for (const Scenario& scenario : scenarios_) {
    if (std::exchange(last, scenario.set) == scenario.set) continue;
    link_sets([&](const Scheme& scheme, double alpha, int set) {
      visit({scenario.set, alpha, &scheme, set});
    });
  }
}

void PointWalk::robust_sets(const std::function<void(const Scheme&, int)>& visit) const {
  for (const Scheme* scheme : schemes_) {
    for (int set = 0; scheme->robust && set < scheme->link_set_count(); ++set) visit(*scheme, set);
  }
}

}  // namespace tollsweep
