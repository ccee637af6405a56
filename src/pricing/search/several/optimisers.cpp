#include "tollsweep/pricing/search/several/optimisers.hpp"

#include <algorithm>

#include "tollsweep/base/random.hpp"
#include "tollsweep/pricing/search/level/best_level.hpp"

namespace tollsweep {
namespace {

constexpr int kFewArcs = 8;
constexpr int kMostRouteRounds = 8;
// Added routes must leave less than this of the missed share.
constexpr double kUsefulRoutes = 0.9;
constexpr double kEmptiedShare = 1e-3;  // Of a link's flow with no toll.
constexpr int kMostReopenings = 3;

// Whether a search of one toll by itself speaks for the design.
bool tolls_are_free(const TollProblem& problem) {
  return problem.brief().requirements.empty() && problem.brief().groups.empty();
}

// Searches each arc's toll in turn over its range, and keeps those that add more than `least_gain`
// to the objective, which is `reached` with `toll` as it is given. Returns the last objective.
double improve_each(TollProblem& problem, Scorer& scorer, const std::vector<int>& arcs,
                    const LevelSearchOptions& options, double reached, double least_gain,
                    Vector& toll) {
  for (const int arc : arcs) {
    const BestLevel best = best_level(problem, scorer, {arc}, toll, options);
    if (!best.score.convergence.converged || best.score.objective <= reached + least_gain) continue;
    toll[arc] = best.level;
    reached = best.score.objective;
  }
  return reached;
}

// A toll that has emptied its link has no slope, however much a lower one would gain. This searches
// the busiest such links over their range, and returns the tolls if that gains anything.
std::optional<Design> reopened(TollProblem& problem, const ScoredDesign& found,
                               const SearchOptions& search) {
  Scorer& scorer = *found.scorer;
  const Vector before = scorer.by_toll(scorer.untolled().flow);
  const Vector after = scorer.by_toll(found.score.flow);
  Vector toll = found.design.over_all(scorer.arc_count());
  std::vector<int> emptied;
  std::ranges::copy_if(found.design.arcs, std::back_inserter(emptied), [&](int arc) {
    return toll[arc] > search.min && after[arc] < kEmptiedShare * before[arc];
  });
  std::ranges::stable_sort(emptied, std::greater(), [&](int arc) { return before[arc]; });
  emptied.resize(std::min(kFewArcs, size_of(emptied)));
  const LevelSearchOptions options = level_search_options(problem, search, true);
  const double least_gain = kSurePrecisions * options.precision + found.score.error_or_zero();
  const double reached =
      improve_each(problem, scorer, emptied, options, found.score.objective, least_gain, toll);
  if (reached > found.score.objective) return Design{found.design.arcs, found.design.select(toll)};
  // The scorer is left where it was, to tell of the journeys.
  if (!emptied.empty()) scorer.score(toll, found.score.load, false);
  return std::nullopt;
}

// An optimiser would exploit travellers whose detour is missing from the routes, so the routes are
// extended at each optimum until it meets the target, or no more can be found. An optimum that was
// such an exploit may be worse than the start on the new routes, and is then given up.
ScoredDesign climb_on_enough_routes(TollProblem& problem, const Design& start,
                                    const SearchOptions& search, bool brisk) {
  BoxOptions box = box_of(problem, search);
  box.brisk = brisk;
  const bool many = size_of(start.arcs) > kFewArcs;
  std::vector<Design> cases =
      many ? problem.cases_up_to(start) : independent_cases(problem, start.arcs, search);
  ScoredDesign best = climb(problem, problem.scorer(cases), start, box);
  for (int round = 1; round < kMostRouteRounds && problem.samples_routes(); ++round) {
    if (best.missed_share <= problem.options().missed_share && (round > 1 || !many)) break;
    cases.push_back(best.design);
    Scorer scorer = problem.scorer(cases);
    const auto score_of = [&](const Design& design) {
      return scorer.score(design.over_all(scorer.arc_count()), {}, false);
    };
    const Score at_start = score_of(start);
    // New routes move the measures a little, so only a climb can tell what meets a requirement.
    const Score at_best = score_of(best.design);
    const bool goes_on = !at_best.standings.empty() || at_best.objective >= at_start.objective;
    const bool helped = scorer.missed_share() < kUsefulRoutes * best.missed_share;
    best = climb(problem, std::move(scorer), goes_on ? best.design : start, box);
    if (!helped) break;
  }
  return best;
}

Design numbered_start(TollProblem& problem, const std::vector<int>& arcs,
                      const SearchOptions& search, int number) {
  Design start = Design::uniform(arcs, search.min);
  if (number == 1) start.tolls = start.select(problem.marginal_cost_tolls());
  if (number > 2) {
    Random random(hash_of(problem.options().seed, number));
    const double small = box_of(problem, search).scale;
    const double large = std::min(search.max - search.min, 30 * small);
    const double size = small * std::pow(large / small, random.uniform());
    for (double& toll : start.tolls) toll += size * random.uniform();
  }
  for (double& toll : start.tolls) toll = std::clamp(toll, search.min, search.max);
  return start;
}

// A `brisk` climb is to be followed by another.
ScoredDesign local_optimum(TollProblem& problem, const Design& start, const SearchOptions& search,
                           bool brisk) {
  ScoredDesign best = climb_on_enough_routes(problem, start, search, brisk);
  for (int count = 0; count < kMostReopenings && tolls_are_free(problem); ++count) {
    const std::optional<Design> next = reopened(problem, best, search);
    if (!next) break;
    best = climb_on_enough_routes(problem, *next, search, brisk);
  }
  return best;
}

}  // namespace

std::vector<Design> independent_cases(const TollProblem& problem, const std::vector<int>& arcs,
                                      const SearchOptions& search) {
  std::vector<Design> cases = problem.cases_up_to(Design::uniform(arcs, search.max));
  if (size_of(arcs) > 1 && size_of(arcs) <= kFewArcs) {
    for (const int arc : arcs) cases.push_back(Design::uniform({arc}, search.max));
  }
  return cases;
}

ScoredDesign best_tolls_from(TollProblem& problem, const Design& start,
                             const SearchOptions& search) {
  return local_optimum(problem, start, search, false);
}

ScoredDesign best_tolls_from_start(TollProblem& problem, const std::vector<int>& arcs,
                                   const SearchOptions& search, int number) {
  const Design start = number == 0 ? best_uniform_toll(problem, arcs, search, search.max).design
                                   : numbered_start(problem, arcs, search, number);
  Design led = start;
  if (number % 2 == 0) {
    for (TollProblem& smoother : problem.smoother_problems())
      led = local_optimum(smoother, led, search, true).design;
  }
  ScoredDesign best = local_optimum(problem, led, search, true);
  const bool misled =
      led.tolls != start.tolls && is_better(score_design(problem, start).score, best.score);
  return misled ? local_optimum(problem, start, search, true) : best;
}

ScoredDesign best_tolls_on_few(TollProblem& problem, const Design& start,
                               const SearchOptions& search) {
  if (start.arcs.size() == 1) return best_uniform_toll(problem, start.arcs, search, search.max);
  std::vector<int> sorted = start.arcs;
  std::ranges::sort(sorted);
  Vector toll = start.over_all(problem.times().arc_count());
  Design together{sorted, {}};
  {
    Scorer scorer = problem.scorer(independent_cases(problem, sorted, search));
    const LevelSearchOptions options = level_search_options(problem, search, false);
    together = Design::uniform(sorted, best_level(problem, scorer, sorted, {}, options).level);
    for (auto arc = start.arcs.rbegin(); arc != start.arcs.rend(); ++arc) {
      toll[*arc] = best_level(problem, scorer, {*arc}, toll, options).level;
    }
  }
  ScoredDesign first = best_tolls_from(problem, {sorted, together.select(toll)}, search);
  ScoredDesign second = best_tolls_from(problem, together, search);
  return is_better(second.score, first.score) ? second : first;
}

ScoredDesign adapted_tolls(TollProblem& problem, const Design& start, const SearchOptions& search) {
  constexpr int kSamples = 40;
  Scorer scorer = problem.scorer(problem.cases_up_to(start));
  Vector toll = start.over_all(scorer.arc_count());
  if (size_of(start.arcs) <= kFewArcs && tolls_are_free(problem) &&
      texture_of(problem) == Texture::kGrainy) {
    const LevelSearchOptions options = level_search_options(problem, search, true);
    improve_each(problem, scorer, start.arcs, options, scorer.score(toll, {}, false).objective, 0,
                 toll);
  }
  BoxOptions box = box_of(problem, search);
  box.most_samples = kSamples;
  return climb(problem, std::move(scorer), {start.arcs, start.select(toll)}, box);
}

ScoredDesign rough_tolls_from(TollProblem& problem, const Design& start,
                              const SearchOptions& search) {
  if (start.arcs.size() == 1) return best_uniform_toll(problem, start.arcs, search, search.max);
  Design sorted{start.arcs, {}};
  std::ranges::sort(sorted.arcs);
  Scorer scorer = problem.scorer(independent_cases(problem, sorted.arcs, search));
  Vector toll = start.over_all(scorer.arc_count());
  if (const int added = start.arcs.back(); !is_large(problem.network())) {
    toll[added] =
        best_level(problem, scorer, {added}, toll, level_search_options(problem, search, true))
            .level;
  }
  sorted.tolls = sorted.select(toll);
  BoxOptions box = box_of(problem, search);
  box.most_samples = 12 + size_of(sorted.arcs);
  box.brisk = true;
  return climb(problem, std::move(scorer), sorted, box);
}

}  // namespace tollsweep
