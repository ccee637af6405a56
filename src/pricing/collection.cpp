#include "tollsweep/pricing/collection.hpp"

#include <algorithm>
#include <numeric>

#include "tollsweep/pricing/optimisers.hpp"
#include "tollsweep/pricing/sparse_tolls.hpp"

namespace tollsweep {
namespace {

constexpr double kTraceShare = 1e-12;  // Of the highest toll.
constexpr int kMostPrunings = 4;

// Drops each level in turn, the least earning first, where that is a gain even before the rest
// adapt.
Design pruned(const TollProblem& problem, const ScoredDesign& found, bool has_one_level) {
  Design design = found.design;
  const std::vector<int> level_of =
      has_one_level ? std::vector<int>(design.arcs.size()) : problem.levels_of(design.arcs);
  Vector earned(design.arcs.size());
  for (int i = 0; i < size_of(level_of); ++i)
    earned[level_of[i]] += design.tolls[i] * found.score.paying[design.arcs[i]];
  std::vector<int> order(std::ranges::max(level_of) + 1);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](int level) { return earned[level]; });
  Score best = found.score;
  const auto try_instead = [&](Design other) {
    if (other == design) return;
    Score score = found.scorer->score(other.over_all(found.scorer->arc_count()), {}, false);
    if (!is_better(score, best)) return;
    design = std::move(other);
    best = std::move(score);
  };
  for (const int level : order) {
    Design rest = design;
    for (int i = 0; i < size_of(level_of); ++i) rest.tolls[i] *= level_of[i] == level ? 0 : 1;
    try_instead(std::move(rest));
  }
  try_instead(Design::uniform(design.arcs, 0));
  return design;
}

}  // namespace

SearchOptions search_with_costs(SearchOptions search, const CollectionCost& collection) {
  if (search.min == 0 && collection.any()) search.min = kTraceShare * search.max;
  return search;
}

ScoredDesign without_idle_tolls(TollProblem& problem, ScoredDesign found,
                                const SearchOptions& search, bool has_one_level, bool prunes) {
  const SearchOptions used = search_with_costs(search, problem.brief().collection);
  if (used.min == search.min) return found;
  const std::vector<int> arcs = found.design.arcs;
  for (int round = 0; round < kMostPrunings && !found.design.arcs.empty(); ++round) {
    const Design kept =
        charged_part(prunes ? pruned(problem, found, has_one_level) : found.design, used.min);
    if (kept == found.design) break;
    const bool converged = found.score.convergence.converged;
    const double error = found.score.noise.empty() ? found.score.benefit_error : kMissing;
    Trace trace = std::move(found.trace);
    found = kept.arcs.empty() ? score_design(problem, kept) : best_tolls_from(problem, kept, used);
    found.score.convergence.converged = found.score.convergence.converged && converged;
    if (!std::isnan(error) && !kept.arcs.empty()) found.score.benefit_error = error;
    found.trace = std::move(trace);
  }
  found.design = {arcs,
                  Design{arcs, {}}.select(found.design.over_all(problem.times().arc_count()))};
  return found;
}

}  // namespace tollsweep
