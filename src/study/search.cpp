#include "tollsweep/study/search.hpp"

#include <algorithm>

#include "tollsweep/study/subset_search.hpp"

namespace tollsweep {
namespace {

std::vector<TaskKey> start_keys(const Scheme& scheme, double alpha) {
  std::vector<TaskKey> keys(scheme.starts, {TaskKind::kTrial, scheme.id, alpha});
  for (int number = 0; number < scheme.starts; ++number) keys[number].index = number;
  return keys;
}

// Regret is only right if no other alpha's optimum beats this one's, so with `robust` the best
// starts of the other alphas are followed too.
Needs replay_starts(const Study& study, const Scheme& scheme, double alpha,
                    const Results& results) {
  Needs needs;
  const TaskKey optimum = optimum_key(scheme, alpha, 0);
  if (results.solved(optimum)) return needs;
  std::vector<TaskKey> trials = start_keys(scheme, alpha);
  for (const TaskKey& key : trials) needs.require(results, {key});
  Vector others = scheme.robust ? study.alphas : Vector();
  std::erase(others, alpha);
  for (const double other : others) {
    std::ranges::copy_if(start_keys(scheme, other), std::back_inserter(needs.awaited),
                         [&](const TaskKey& key) { return !results.solved(key); });
  }
  if (!needs.tasks.empty() || !needs.awaited.empty()) return needs;
  for (const double other : others) {
    trials.push_back({TaskKind::kTrial, scheme.id, alpha, 0, hash_of(other)});
    needs.require(results, {trials.back(), {best_of(start_keys(scheme, other), results).design}});
  }
  if (needs.tasks.empty()) needs.require(results, {optimum, {best_of(trials, results).design}});
  return needs;
}

Needs replay_robust(const Study& study, const Scheme& scheme, int link_set,
                    const Results& results) {
  Needs needs;
  std::vector<Design> designs;
  for (const double alpha : study.alphas) {
    const TaskKey key = optimum_key(scheme, alpha, link_set);
    if (results.solved(key)) {
      designs.push_back(results.points(key).at(0).design);
    } else {
      needs.awaited.push_back(key);
    }
  }
  if (!needs.awaited.empty()) return needs;
  needs.require(results, {robust_key(study, scheme, link_set), designs});
  for (const double alpha : study.alphas) {
    needs.require(results, {regret_key(study, scheme, alpha, link_set), designs});
  }
  return needs;
}

}  // namespace

Point best_of(const std::vector<TaskKey>& keys, const Results& results) {
  Point best;
  for (const TaskKey& key : keys) {
    Point point = results.points(key).at(0);
    // An equilibrium that was not reached can show any objective, so converged points come first.
    if (best.design.arcs.empty() || std::pair(point.converged, point.get(Point::kBenefit)) >
                                        std::pair(best.converged, best.get(Point::kBenefit))) {
      best = std::move(point);
    }
  }
  return best;
}

std::vector<Search> searches_of(const Study& study) {
  std::vector<Search> searches;
  for (const double alpha : study.alphas) {
    for (const Scheme& scheme : study.schemes) {
      if (scheme.kind == TollKind::kIndependent) {
        searches.push_back({Search::Kind::kStarts, &scheme, alpha});
      }
      if (scheme.kind == TollKind::kBest) {
        searches.push_back({Search::Kind::kSubsets, &scheme, alpha});
      }
    }
  }
  for (const Scheme& scheme : study.schemes) {
    for (int set = 0; scheme.robust && set < scheme.link_set_count(); ++set) {
      searches.push_back({Search::Kind::kRobust, &scheme, 0, set});
    }
  }
  return searches;
}

Needs replay(const Study& study, const Search& search, const Results& results) {
  switch (search.kind) {
    case Search::Kind::kStarts:
      return replay_starts(study, *search.scheme, search.alpha, results);
    case Search::Kind::kSubsets:
      return replay_subset_search(study, *search.scheme, search.alpha, results);
    default:
      return replay_robust(study, *search.scheme, search.link_set, results);
  }
}

}  // namespace tollsweep
