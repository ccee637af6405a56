#include "tollsweep/pricing/search/several/schedule.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/stage.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/pricing/scoring/toll_curve.hpp"
#include "tollsweep/pricing/search/contest.hpp"
#include "tollsweep/pricing/search/level/uniform_toll.hpp"
#include "tollsweep/pricing/search/several/climb.hpp"
#include "tollsweep/pricing/search/several/optimisers.hpp"

namespace tollsweep {
namespace {

constexpr std::size_t kMostScannedLevels = 24;
constexpr double kLeastPayingShare = 0.01;  // Of the mean level's.

// Periods hardly bear on one another, so one scan of a flat toll shows the best level of each. That
// finds a period's peak where the flat optimum lies on another of its hills, or on a plateau.
Design best_for_each_period(TollProblem& problem, const std::vector<int>& arcs,
                            const Vector& levels) {
  const Network& network = problem.network();
  Scorer scorer = problem.scorer(problem.cases_up_to(Design::uniform(arcs, levels.back())));
  scorer.begin_search();
  TollCurve curve(scorer, arcs);
  Vector best(network.period_count(), levels.front());
  Vector gains(best.size(), -kInfinity);
  for (const double level : spread_out(levels, kMostScannedLevels)) {
    const Score score = curve.at(level, false);
    const Vector own = by_period(network, score.segment_changes, &Totals::objective);
    for (int period = 0; score.reached && period < size_of(own); ++period) {
      if (own[period] <= gains[period] + kSolverError * std::abs(score.objective)) continue;
      gains[period] = own[period];
      best[period] = level;
    }
  }
  Design design{arcs, {}};
  for (const int arc : arcs) design.tolls.push_back(best[network.period_of(arc)]);
  return design;
}

}  // namespace

// Each level bends the benefit in proportion to what pays it, and all of them together by enough to
// make a parabola of the start's gain. So the climb's first step is nearly Newton's.
ScoredDesign adapted_schedule(TollProblem& problem, const Design& start,
                              const SearchOptions& search) {
  if (!problem.brief().requirements.empty() || problem.samples_routes() || sum(start.tolls) == 0)
    return best_tolls_from(problem, start, search);
  set_stage("a toll for each period");
  Scorer scorer = problem.scorer({});
  scorer.begin_search();
  const Score score = scorer.score(start.over_all(scorer.arc_count()));
  const SharedLevels levels{problem.levels_of(start.arcs)};
  const Vector point = levels.means_of(start.tolls);
  const Vector slope = levels.sums_of(start.select(score.gradient));
  Vector bend = levels.sums_of(start.select(score.paying));
  const double least = kLeastPayingShare * sum(bend) / size_of(bend);
  double gain = 0;
  for (int i = 0; i < size_of(bend); ++i)
    gain += 0.5 * (bend[i] = std::max(bend[i], least)) * point[i] * point[i];

  BoxOptions box = box_of(problem, search);
  box.brisk = true;
  if (!(gain > 0 && score.benefit > 0)) return climb(problem, std::move(scorer), start, box);
  double promise = 0;
  double steepest = 0;
  for (int i = 0; i < size_of(bend); ++i) {
    bend[i] *= score.benefit / gain;
    const double step =
        std::clamp(point[i] + slope[i] / bend[i], search.min, search.max) - point[i];
    promise += step * (slope[i] - 0.5 * bend[i] * step);
    if (step != 0) steepest = std::max(steepest, std::abs(slope[i]) / std::sqrt(bend[i]));
  }
  if (promise <= kLikelyShare * score.benefit + kWorthwhileErrors * score.error_or_zero()) {
    box.flat = kInfinity;
  } else {
    for (const double each : bend) box.stretch.push_back(steepest / (box.scale * std::sqrt(each)));
  }
  return climb(problem, std::move(scorer), start, box);
}

ScoredDesign schedule_from(TollProblem& problem, ScoredDesign flat, const SearchOptions& search) {
  flat.scorer.reset();
  const Design start = over_periods(problem.network(), problem.tariff(), flat.design);
  if (is_large(problem.network())) return adapted_schedule(problem, start, search);
  const Design apart = flat.trace.levels.empty()
                           ? start
                           : best_for_each_period(problem, start.arcs, flat.trace.levels);
  if (problem.samples_trees()) {
    const bool leads = apart != start && is_better(score_design(problem, apart).score, flat.score);
    return adapted_schedule(problem, leads ? apart : start, search);
  }
  ScoredDesign best = best_tolls_from(problem, start, search);
  if (apart == start) return best;
  ScoredDesign other = best_tolls_from(problem, apart, search);
  return std::move(is_better(other.score, best.score) ? other : best);
}

ScoredDesign best_schedule(TollProblem& problem, const std::vector<int>& roads,
                           const SearchOptions& search) {
  std::optional<TollProblem> sketch = is_large(problem.network()) ? problem.sketch() : std::nullopt;
  TollProblem& first = sketch ? *sketch : problem;
  TollProblem all_day = first.all_day();
  ScoredDesign found =
      schedule_from(first, best_uniform_toll(all_day, roads, search, search.max), search);
  if (!sketch) return found;
  found.scorer.reset();
  return adapted_schedule(problem, found.design, search);
}

}  // namespace tollsweep
