#include "tollsweep/pricing/search/several/screening.hpp"

#include <algorithm>

#include "pricing/search/level/level_cell.hpp"

namespace tollsweep {
namespace {

// The shortlist, for each link that is wanted. Slopes say less about Wardrop's jagged curves, whose
// solves also cost less.
constexpr int kShortlist = 3;
constexpr int kWardropShortlist = 9;
constexpr int kLeastWanted = 3;

constexpr double kTrialToll = 0.3;  // Of the toll scale.
constexpr double kFarthestTop = 2;  // Over that toll.

// On a smooth curve, a link that promises less than this share of another's gain will not beat it.
constexpr double kHopelessShare = 0.5;
constexpr int kFewestKept = 2;

// The top of the parabola with that first slope and that gain at `level`.
double promise(double slope, double level, double gain) {
  return parabola_top(slope * level, 2 * (slope * level - gain), kFarthestTop);
}

}  // namespace

std::vector<int> screen_candidates(TollProblem& problem, const Design& design,
                                   std::vector<int> candidates, const SearchOptions& search,
                                   Screening screening) {
  // A requirement may call for a link that gains little.
  const bool by_gain = problem.brief().requirements.empty() && problem.alpha() > 0;
  TollProblem unbound = problem.without_requirements();
  Scorer scorer = unbound.scorer({design});
  scorer.begin_search();
  Vector toll = design.over_all(scorer.arc_count());
  const Score start = scorer.score(toll);
  Vector merit = start.gradient;
  const auto keep_best = [&](int count) {
    std::ranges::stable_sort(candidates, std::greater(), [&](int arc) { return merit[arc]; });
    candidates.resize(std::min(count, size_of(candidates)));
  };
  std::erase_if(candidates, [&](int arc) { return std::ranges::count(design.arcs, arc) > 0; });
  // Sampled routes lack the detours that a trial toll would need.
  if (is_large(problem.network()) && !problem.samples_routes()) {
    keep_best(std::max(screening.breadth, kLeastWanted) *
              (problem.alpha() > 0 ? kShortlist : kWardropShortlist));
    const double level = std::clamp(kTrialToll * problem.toll_scale(), search.min, search.max);
    scorer.set_rough(true);
    double enough = -kInfinity;
    const auto drop_hopeless = [&](int first, double factor) {
      const auto from = candidates.begin() + std::min(first, size_of(candidates));
      candidates.erase(std::find_if(from, candidates.end(),
                                    [&](int arc) { return factor * merit[arc] < enough; }),
                       candidates.end());
    };
    for (int tried = 1; tried <= size_of(candidates); ++tried) {
      const int arc = candidates[tried - 1];
      toll[arc] = level;
      const double gain = scorer.score(toll, {}, false).objective - start.objective;
      merit[arc] = promise(start.gradient[arc], level, gain);
      toll[arc] = 0;
      if (by_gain) enough = std::max(enough, kHopelessShare * merit[arc]);
      drop_hopeless(std::max(tried, kFewestKept), kFarthestTop * level);  // Those are slopes yet.
    }
    keep_best(screening.breadth);
    drop_hopeless(kFewestKept, 1);
  }
  keep_best(screening.most);
  return candidates;
}

}  // namespace tollsweep
