#include "tollsweep/pricing/scored_design.hpp"

#include <algorithm>
#include <array>

#include "pricing/cliff.hpp"
#include "tollsweep/pricing/best_level.hpp"
#include "tollsweep/pricing/pressure.hpp"
#include "tollsweep/pricing/required_level.hpp"

namespace tollsweep {
namespace {

// No toll between the lowest and this one is tried, where the lowest is as good as none.
double least_toll_above(double min, double max, const Scorer& scorer) {
  constexpr double kAsGoodAsNone = 1e-9;  // Of the range.
  constexpr double kMostOfRange = 0.01;
  return min > kAsGoodAsNone * max
             ? min
             : std::clamp(scorer.least_sorting_toll(), min, kMostOfRange * max);
}

// A toll can lie at the top of its range and not press on it, as on a link that it has emptied.
bool presses_on(double max, double toll, double slope, const Score& score) {
  constexpr double kLeastElasticity = 1e-4;  // Of the benefit, by the toll.
  return toll == max && slope * toll > kLeastElasticity * std::abs(score.benefit);
}

// The arcs of a design that share levels.
struct SharedLevels {
  Vector tolls_at(const Vector& point) const {
    Vector tolls(level_of.size());
    std::ranges::transform(level_of, tolls.begin(),
                           [&](int level) { return point[level] < least ? min : point[level]; });
    return tolls;
  }

  Vector sums_of(const Vector& per_toll) const {
    Vector sums(level_of.empty() ? 0 : std::ranges::max(level_of) + 1);
    for (int i = 0; i < size_of(per_toll); ++i) sums[level_of[i]] += per_toll[i];
    return sums;
  }

  Vector means_of(const Vector& per_toll) const {
    Vector means = sums_of(per_toll);
    std::ranges::transform(means, sums_of(Vector(per_toll.size(), 1.0)), means.begin(),
                           std::divides());
    return means;
  }

  std::vector<int> level_of;
  double min;
  double least;  // Any lower level counts as `min`.
};

// Where the objective still rises at a top, it may end in a cliff. Leaves `design` clear of that.
Score score_clear_of_cliff(TollProblem& problem, Scorer& scorer, const BoxMaximum& top,
                           const BoxOptions& box, const SharedLevels& levels, Design& design) {
  Score score;
  const auto solve = [&](double distance) {
    Vector point = top.point;
    for (int i = 0; i < size_of(top.point); ++i) {
      const double slope = top.sample.gradient[i];
      const bool held =
          top.point[i] == (slope > 0 ? box.max : box.min) || std::abs(slope) <= box.flat;
      const double step =
          held ? 0 : distance * std::copysign(std::max(top.point[i], box.scale), slope);
      point[i] = std::clamp(top.point[i] + step, box.min, box.max);
    }
    design.tolls = levels.tolls_at(point);
    score = scorer.score(design.over_all(scorer.arc_count()));
    return score.objective;
  };
  if (problem.alpha() == 0 && problem.brief().requirements.empty() &&
      projected_gradient(top.point, top.sample.gradient, box) > box.flat) {
    const double beyond = solve(kMostRetreat);
    Brink brink{top.sample.value, 0, kSurePrecisions * precision_of(problem)};
    const Vector by_level = levels.sums_of(design.select(score.paying));
    for (int i = 0; i < size_of(top.point); ++i) {
      const double paying = std::max(by_level[i], std::abs(top.sample.gradient[i]));
      brink.steepest += kCliffSlope * paying * std::max(top.point[i], box.scale);
    }
    if (brink.falls_off(kMostRetreat, beyond)) {
      brink.retreat(solve);
      return score;
    }
  }
  solve(0);
  return score;
}

}  // namespace

ScoredDesign conclude(Scorer scorer, Design design, Score score) {
  scorer.end_search(design.over_all(scorer.arc_count()), score);
  const double missed_share = scorer.missed_share();
  return {std::move(design),
          std::move(score),
          missed_share,
          kMissing,
          false,
          std::make_shared<Scorer>(std::move(scorer))};
}

ScoredDesign score_design(TollProblem& problem, const Design& design) {
  Scorer scorer = problem.scorer(problem.cases_up_to(design));
  Score score = scorer.score(design.over_all(scorer.arc_count()));
  return conclude(std::move(scorer), design, std::move(score));
}

// A design that was not reached, and may be better, is of more use than a doubtful nothing.
ScoredDesign or_no_toll(ScoredDesign found, const SearchOptions& search) {
  if (found.score.tolled_links == 0) return found;
  Scorer& scorer = *found.scorer;
  const Ruling ruling =
      judge(std::array{claim_of(found.score)}, search, claim_of(scorer.no_toll()));
  if (ruling.winner != Ruling::kNoToll || (ruling.in_doubt && !found.score.reached)) return found;
  const bool settled = found.score.convergence.converged || !found.score.reached;
  found.design = Design::uniform(found.design.arcs, 0);
  found.score = scorer.score(Vector(scorer.arc_count()));
  found.score.convergence.converged = found.score.convergence.converged && settled;
  heed_rival(ruling.rivals.hope, found.score);
  found.missed_share = scorer.missed_share();
  found.projected_gradient = 0;
  found.at_max = false;
  found.tooth_error = 0;
  found.prices.assign(found.score.standings.size(), 0);
  return found;
}

ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known) {
  Scorer scorer = problem.scorer(problem.cases_up_to(Design::uniform(arcs, highest_level)));
  const bool brisk = arcs.size() == 1 && is_large(problem.network());
  LevelSearchOptions options = level_search_options(problem, search, brisk);
  options.min = least_toll_above(search.min, search.max, scorer);
  BestLevel best = best_level(problem, scorer, arcs, {}, options, known);
  const double unbound_level = best.level;
  std::optional<Score> unbound;
  if (!problem.brief().requirements.empty()) {
    unbound = best.score;
    best = best_required_level(problem, scorer, arcs, options, std::move(best));
  }
  auto& [level, score, trace, unused] = best;
  Design design = Design::uniform(arcs, level);
  if (level == search.min && problem.samples_routes()) {  // The missed share is that of the latest.
    score = scorer.score(design.over_all(scorer.arc_count()));
  }
  heed_rival(scorer.hope(), score);
  const bool held = score.shortfall() > 0 || (level != unbound_level && level != search.max);
  const double slope = held ? 0 : level_sample(score, arcs).slope;
  ScoredDesign result = conclude(std::move(scorer), std::move(design), std::move(score));
  result.trace = std::move(trace);
  result.unbound = std::move(unbound);
  result.projected_gradient =
      projected_gradient({level}, {slope}, problem.box({options.min, options.max}));
  result.at_max = texture_of(problem) == Texture::kGrainy
                      ? level == search.max && !held
                      : presses_on(search.max, level, slope, result.score);
  return or_no_toll(std::move(result), search);
}

ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, const BoxOptions& box,
                   double thrift) {
  scorer.begin_search();
  const SharedLevels levels{problem.levels_of(design.arcs), box.min,
                            least_toll_above(box.min, box.max, scorer)};
  const int requirements = size_of(problem.brief().requirements);
  Pressure pressure(scorer, requirements, problem.toll_scale() * scorer.untolled().trips, thrift);
  const auto toll_at = [&](const Vector& point) {
    return Design{design.arcs, levels.tolls_at(point)}.over_all(scorer.arc_count());
  };
  const auto sample_at = [&](const Vector& point) {
    BoxSample sample = pressure.sample(toll_at(point));
    sample.gradient = levels.sums_of(design.select(sample.gradient));
    return sample;
  };
  BoxMaximum top{levels.means_of(design.tolls), {}};
  do {
    top = maximise_in_box(sample_at, top.point, box);
  } while (pressure.raise(toll_at(top.point)));
  Score score = score_clear_of_cliff(problem, scorer, top, box, levels, design);
  const bool meets = score.shortfall() == 0;
  const Vector slopes =
      requirements > 0 ? top.sample.gradient : levels.sums_of(design.select(score.gradient));
  // A wild trial point that failed to solve takes nothing from a local optimum.
  score.convergence.converged = score.reached && (top.converged || !meets) && pressure.settled();
  // A stiff penalty magnifies any noise in the multipliers.
  const bool has_prices = meets && !scorer.sampled() && texture_of(problem) != Texture::kGrainy;
  ScoredDesign result = conclude(std::move(scorer), design, score);
  if (has_prices) result.multipliers = pressure.prices(score);
  if (meets) {
    const Vector point = levels.means_of(design.tolls);
    result.projected_gradient = projected_gradient(point, slopes, box);
    for (int i = 0; i < size_of(point); ++i)
      result.at_max |= presses_on(box.max, point[i], slopes[i], score);
  }
  return or_no_toll(std::move(result), {box.min, box.max});
}

}  // namespace tollsweep
