#include "tollsweep/study/tasks/search.hpp"

#include <algorithm>

#include "study/tasks/compromise_search.hpp"
#include "tollsweep/study/tasks/subset_search.hpp"

namespace tollsweep {
namespace {

std::vector<TaskKey> start_keys(const Scheme& scheme, Situation at) {
  std::vector<TaskKey> keys(scheme.starts, {TaskKind::kTrial, scheme.id, at});
  for (int number = 0; number < scheme.starts; ++number) keys[number].index = number;
  return keys;
}

// A start that ended on too few routes can show a benefit that is not there. So it counts only if
// no other did clearly better at that.
Design best_start(const Study& study, std::vector<TaskKey> keys, const Results& results) {
  const auto missed = [&](const TaskKey& key) {
    const Point point = results.points(key).at(0);
    if (!point.converged()) return kInfinity;
    return point.get("missed_share");
  };
  const double most =
      std::max(study.model.missed_share, 2 * missed(std::ranges::min(keys, {}, missed)));
  std::erase_if(keys, [&](const TaskKey& key) { return missed(key) > most; });
  return best_of(keys, results).design;
}

// Regret is only right if no other alpha's optimum beats this one's, so with `robust` the best
// starts of the other alphas are followed too.
Needs replay_starts(const Study& study, const Scheme& scheme, Situation at,
                    const Results& results) {
  Needs needs;
  const Vector alphas = scheme.robust ? study.alphas : Vector{at.alpha};
  Vector open = alphas;
  std::erase_if(open, [&](double alpha) {
    return results.solved(optimum_key(study, scheme, at.with(alpha), 0));
  });
  if (open.empty()) return needs;
  for (auto alpha = alphas.begin(); alpha != alphas.end() && !needs.full(); ++alpha) {
    for (const TaskKey& key : start_keys(scheme, at.with(*alpha))) needs.require(results, {key});
  }
  if (!needs.tasks.empty()) return needs;
  std::vector<Design> best;
  for (const double alpha : alphas)
    best.push_back(best_start(study, start_keys(scheme, at.with(alpha)), results));
  for (auto alpha = open.begin(); alpha != open.end() && !needs.full(); ++alpha) {
    const std::size_t before = needs.tasks.size();
    std::vector<TaskKey> trials = start_keys(scheme, at.with(*alpha));
    for (int other = 0; other < size_of(alphas); ++other) {
      if (alphas[other] == *alpha) continue;
      trials.push_back({TaskKind::kTrial, scheme.id, at.with(*alpha), 0, hash_of(alphas[other])});
      needs.require(results, {trials.back(), {best[other]}});
    }
    if (needs.tasks.size() > before) continue;
    needs.require(results, {optimum_key(study, scheme, at.with(*alpha), 0),
                            {best_start(study, trials, results)}});
  }
  return needs;
}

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

double gain_over(const Point& point, const Point& other) {
  const auto shortfall = [](const Point& of) { return std::fmax(of.get("shortfall"), 0); };
  if (shortfall(point) != shortfall(other))
    return std::copysign(kInfinity, shortfall(other) - shortfall(point));
  const double gain = point.get("benefit") - other.get("benefit");
  return std::isnan(gain) ? point.get("objective") - other.get("objective") : gain;
}

Point best_of(const std::vector<TaskKey>& keys, const Results& results) {
  Point best;
  for (const TaskKey& key : keys) {
    Point point = results.points(key).at(0);
    // An equilibrium that was not reached can show any objective, so converged points come first.
    if (best.design.arcs.empty() ||
        (point.converged() == best.converged() ? gain_over(point, best) > 0 : point.converged())) {
      best = std::move(point);
    }
  }
  return best;
}

std::vector<Search> searches_of(const Study& study) {
  std::vector<Search> searches;
  for (const Scenario& scenario : study.scenarios.all()) add_searches(study, scenario, searches);
  return searches;
}

Needs replay(const Study& study, Search& search, const Results& results) {
  switch (search.kind) {
    case Search::Kind::kStarts:
      return replay_starts(study, *search.scheme, search.at, results);
    case Search::Kind::kSubsets:
      return replay_subset_search(study, *search.scheme, search.at, results);
    case Search::Kind::kRobust:
      return replay_robust(study, search, results);
    default:
      return replay_compromise(study, search, results);
  }
}

}  // namespace tollsweep
