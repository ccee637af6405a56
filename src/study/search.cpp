#include "tollsweep/study/search.hpp"

#include "tollsweep/study/subset_search.hpp"

namespace tollsweep {
namespace {

Needs replay_starts(const Scheme& scheme, double alpha, const Results& results) {
  Needs needs;
  const TaskKey optimum = optimum_key(scheme, alpha, 0);
  if (results.solved(optimum)) return needs;
  std::vector<TaskKey> starts;
  for (int number = 0; number < scheme.starts; ++number) {
    starts.push_back({TaskKind::kTrial, scheme.id, alpha, 0, static_cast<std::uint64_t>(number)});
    needs.require(results, {starts.back()});
  }
  if (needs.tasks.empty()) needs.require(results, {optimum, {best_of(starts, results).design}});
  return needs;
}

Needs replay_robust(const Study& study, const Scheme& scheme, int link_set, const Results& results) {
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
    if (best.design.arcs.empty() ||
        std::pair(point.converged, point.objective) > std::pair(best.converged, best.objective)) {
      best = std::move(point);
    }
  }
  return best;
}

std::vector<Search> searches_of(const Study& study) {
  std::vector<Search> searches;
  for (const double alpha : study.alphas) {
    for (const Scheme& scheme : study.schemes) {
      if (scheme.kind == TollKind::kIndependent) searches.push_back({Search::Kind::kStarts, &scheme, alpha});
      if (scheme.kind == TollKind::kBest) searches.push_back({Search::Kind::kSubsets, &scheme, alpha});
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
      return replay_starts(*search.scheme, search.alpha, results);
    case Search::Kind::kSubsets:
      return replay_subset_search(study, *search.scheme, search.alpha, results);
    default:
      return replay_robust(study, *search.scheme, search.link_set, results);
  }
}

}  // namespace tollsweep
