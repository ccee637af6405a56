#include "tollsweep/study/tasks/search.hpp"

#include <algorithm>

#include "study/tasks/area_search.hpp"
#include "study/tasks/compromise_search.hpp"
#include "study/tasks/independent_search.hpp"
#include "tollsweep/study/calibration/fit_tasks.hpp"
#include "tollsweep/study/tasks/subset_search.hpp"

namespace tollsweep {
namespace {

// With one alpha, its optimum is the robust design, and there is no regret.
Point without_regret(const Point& optimum) {
  Point point;
  for (const Column column : {Column("toll"), Column("objective"), Column("converged")})
    point.set(column, optimum.get(column));
  point.set("regret", 0);
  if (!std::isnan(optimum.get("benefit_error"))) point.set("regret_error", 0);
  point.design = optimum.design;
  return point;
}

Needs replay_robust(const Study& study, const Search& search, const Results& results) {
  const Scheme& scheme = *search.scheme;
  Needs needs;
  Task task;
  for (const double alpha : study.alphas) {
    const TaskKey key = optimum_key(study, scheme, search.at.with(alpha), search.link_set);
    if (!results.solved(key)) {
      needs.awaited.push_back(key);
      continue;
    }
    const Point optimum = results.points(key).at(0);
    task.designs.push_back(optimum.design);
    if (study.alphas.size() == 1) task.answer = {without_regret(optimum)};
  }
  if (!needs.awaited.empty()) return needs;
  task.key = robust_key(study, scheme, search.at.scenario, search.link_set);
  needs.require(results, task);
  for (const double alpha : study.alphas) {
    task.key = regret_key(study, scheme, search.at.with(alpha), search.link_set);
    needs.require(results, task);
  }
  return needs;
}

void add_searches(const Study& study, const Scenario& scenario, std::vector<Search>& searches) {
  for (const double alpha : study.alphas) {
    for (const Scheme& scheme : study.schemes) {
      if (scheme.kind == TollKind::kIndependent &&
          (!scheme.robust || alpha == study.alphas.front()))
        searches.push_back({Search::Kind::kStarts, &scheme, {alpha, scenario.id}});
      if (scheme.seeks_area())
        searches.push_back({Search::Kind::kArea, &scheme, {alpha, scenario.id}});
      if (scheme.kind == TollKind::kBest)
        searches.push_back({Search::Kind::kSubsets, &scheme, {alpha, scenario.id}});
    }
  }
  const bool opens_set = !scenario.is_base() && scenario.member == 0;
  for (const Scheme& scheme : study.schemes) {
    for (int set = 0; scheme.robust && set < scheme.link_set_count(); ++set) {
      searches.push_back({Search::Kind::kRobust, &scheme, {0, scenario.id}, set});
      for (int i = 0; opens_set && i < size_of(study.alphas); ++i)
        searches.push_back(
            {Search::Kind::kCompromise, &scheme, {study.alphas[i], scenario.id}, set});
    }
  }
}

}  // namespace

std::vector<Search> searches_of(const Study& study) {
  std::vector<Search> searches;
  for (const Scenario& scenario : study.scenarios.all()) add_searches(study, scenario, searches);
  if (study.calibrates()) searches.push_back({Search::Kind::kCalibration, nullptr, {}});
  return searches;
}

Needs replay(const Study& study, Search& search, const Results& results) {
  switch (search.kind) {
    case Search::Kind::kStarts:
      return replay_independent_search(study, *search.scheme, search.at, results);
    case Search::Kind::kSubsets:
      return replay_subset_search(study, *search.scheme, search.at, results);
    case Search::Kind::kRobust:
      return replay_robust(study, search, results);
    case Search::Kind::kArea:
      return replay_area_search(study, search, results);
    case Search::Kind::kCalibration:
      return replay_calibration(study, results);
    default:
      return replay_compromise(study, search, results);
  }
}

}  // namespace tollsweep
