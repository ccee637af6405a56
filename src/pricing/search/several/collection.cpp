#include "tollsweep/pricing/search/several/collection.hpp"

#include <algorithm>
#include <map>

#include "tollsweep/pricing/search/several/optimisers.hpp"
#include "tollsweep/pricing/search/several/screening.hpp"
#include "tollsweep/pricing/search/several/thrift.hpp"

namespace tollsweep {
namespace {

constexpr double kTraceShare = 1e-12;  // Of the highest toll.
constexpr int kMostPrunings = 4;
constexpr int kMostAdded = 8;  // Larger sets are found from above.

// How many levels a step tries to drop or to add, of so many. Each try is a short climb.
int tries_among(const TollProblem& problem, int levels) {
  constexpr int kFewLevels = 8;
  if (is_large(problem.network())) return std::min(levels, 2);
  return levels <= kFewLevels ? levels : 4;
}

Design without_arcs(const Design& design, const std::vector<int>& arcs) {
  std::vector<int> rest = design.arcs;
  std::erase_if(rest, [&](int arc) { return std::ranges::count(arcs, arc) > 0; });
  return design.on(rest);
}

Score score_on(Scorer& scorer, const Design& design) {
  return scorer.score(design.over_all(scorer.arc_count()), {}, false);
}

// Drops each level in turn, the least earning first, where that is no loss even before the rest
// adapt.
Design pruned(const TollProblem& problem, const ScoredDesign& found) {
  std::vector<std::vector<int>> levels = problem.arcs_by_level(found.design.arcs);
  const Vector toll = found.design.over_all(found.scorer->arc_count());
  std::ranges::stable_sort(levels, {}, [&](const std::vector<int>& arcs) {
    return toll[arcs[0]] * sum(Design{arcs, {}}.select(found.score.paying));
  });
  Design design = found.design;
  Score best = found.score;
  for (const std::vector<int>& level : levels) {
    Design rest = without_arcs(design, level);
    if (rest.arcs.empty()) break;
    Score score = score_on(*found.scorer, rest);
    if (!is_better(score, best)) continue;
    design = std::move(rest);
    best = std::move(score);
  }
  return design;
}

// `search` has the trace.
ScoredDesign pruned_and_adapted(TollProblem& problem, ScoredDesign found,
                                const SearchOptions& search) {
  for (int round = 0; round < kMostPrunings; ++round) {
    const Design kept = pruned(problem, found);
    if (kept == found.design) break;
    found = best_tolls_from(problem, kept, search);
  }
  return found;
}

// Takes the best of what `starts` lead to, and returns whether that is better than `best`.
bool improve_from(TollProblem& problem, const std::vector<Design>& starts,
                  const SearchOptions& search, ScoredDesign& best) {
  bool improved = false;
  for (const Design& start : starts) {
    ScoredDesign other = rough_tolls_from(problem, start, search);
    if (!is_better(other.score, best.score)) continue;
    best = std::move(other);
    improved = true;
  }
  return improved;
}

}  // namespace

SearchOptions search_with_costs(SearchOptions search, const CollectionCost& collection) {
  if (search.min == 0 && collection.any()) search.min = kTraceShare * search.max;
  return search;
}

// Of many equally good designs, that which takes least has the most tolls at the trace.
ScoredDesign shed_tolls(TollProblem& problem, const Design& start, const SearchOptions& search) {
  const SearchOptions used = search_with_costs(search, problem.brief().collection);
  ScoredDesign best = least_taking(problem, score_design(problem, start), used);
  for (;;) {
    best = pruned_and_adapted(problem, std::move(best), used);
    const std::vector<std::vector<int>> levels = problem.arcs_by_level(best.design.arcs);
    if (levels.size() == 1) return best;
    std::multimap<double, Design, std::greater<>> by_benefit;
    for (const std::vector<int>& level : levels) {
      Design rest = without_arcs(best.design, level);
      const double benefit = score_on(*best.scorer, rest).benefit;
      by_benefit.emplace(benefit, std::move(rest));
    }
    std::vector<Design> rests;
    for (auto& [benefit, rest] : by_benefit) rests.push_back(std::move(rest));
    rests.resize(tries_among(problem, size_of(rests)));
    if (!improve_from(problem, rests, used, best)) return best;
  }
}

ScoredDesign grown_tolls(TollProblem& problem, const Design& start,
                         const std::vector<int>& candidates, const SearchOptions& search) {
  const SearchOptions used = search_with_costs(search, problem.brief().collection);
  const std::vector<std::vector<int>> levels = problem.arcs_by_level(candidates);
  ScoredDesign best = score_design(problem, start);
  for (int added = 0; added < kMostAdded; ++added) {
    const std::vector<int> ranked =
        screen_candidates(problem, best.design, candidates, used,
                          {kLinksWorthTrying, tries_among(problem, size_of(levels))});
    std::vector<Design> starts;
    for (const std::vector<int>& level : levels) {
      if (std::ranges::find_first_of(level, ranked) == level.end()) continue;
      Design& more = starts.emplace_back(best.design);
      more.arcs.insert(more.arcs.end(), level.begin(), level.end());
      more.tolls.resize(more.arcs.size(), used.min);
    }
    if (!improve_from(problem, starts, used, best)) break;
  }
  return best;
}

ScoredDesign without_idle_tolls(TollProblem& problem, ScoredDesign found,
                                const SearchOptions& search, bool has_one_level) {
  const SearchOptions used = search_with_costs(search, problem.brief().collection);
  if (used.min == search.min) return found;
  if (!has_one_level) {
    const Design whole = found.design;
    const Score before = found.score;
    found = pruned_and_adapted(problem, std::move(found), used);
    found.design = found.design.on(whole.arcs);
    found.score.convergence.converged &= before.convergence.converged;
    found.score.rival_benefit = before.rival_benefit;
    if (before.noise.empty()) found.score.benefit_error = before.benefit_error;
  }
  return or_no_toll(std::move(found), search);
}

}  // namespace tollsweep
