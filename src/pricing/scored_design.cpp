#include "tollsweep/pricing/scored_design.hpp"

#include <algorithm>

#include "pricing/cliff.hpp"
#include "tollsweep/pricing/best_level.hpp"
#include "tollsweep/pricing/pressure.hpp"
#include "tollsweep/pricing/required_level.hpp"

namespace tollsweep {
namespace {

// Where a toll of zero is allowed and is better, it is the answer.
Score score_or_none(Scorer& scorer, Score score, double least_toll, Design& design) {
  if (least_toll > 0 || score.benefit >= 0) return score;
  if (!score.standings.empty() &&
      !is_better(scorer.score(Vector(scorer.arc_count()), {}, false), score))
    return scorer.score(design.over_all(scorer.arc_count()), score.load);
  design = Design::uniform(design.arcs, 0);
  return scorer.score(Vector(scorer.arc_count()));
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
    std::ranges::transform(level_of, tolls.begin(), [&](int level) { return point[level]; });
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
  score.convergence.converged = score.convergence.converged && scorer.all_converged();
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

ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known) {
  Scorer scorer = problem.scorer(problem.cases_up_to(Design::uniform(arcs, highest_level)));
  const bool brisk = arcs.size() == 1 && is_large(problem.network());
  const LevelSearchOptions options = level_search_options(problem, search, brisk);
  const bool required = !problem.brief().requirements.empty();
  BestLevel best = best_level(problem, scorer, arcs, {}, options, known);
  if (required) best = best_required_level(problem, scorer, arcs, options, std::move(best));
  auto& [level, score, trace, unused] = best;
  Design design = Design::uniform(arcs, level);
  if (level == search.min && problem.samples_routes()) {  // The missed share is that of the latest.
    score = scorer.score(design.over_all(scorer.arc_count()));
  }
  score = score_or_none(scorer, std::move(score), search.min, design);
  const double toll = design.tolls.front();
  Vector prices = prices_at_level(scorer, arcs, score);
  const bool held = sum(prices) > 0 || score.shortfall() > 0;
  const double slope = held ? 0 : level_sample(score, arcs).slope;
  ScoredDesign result = conclude(std::move(scorer), std::move(design), std::move(score));
  result.trace = std::move(trace);
  result.prices = std::move(prices);
  result.projected_gradient = projected_gradient({toll}, {slope}, problem.box(search));
  result.at_max = texture_of(problem) == Texture::kGrainy
                      ? toll == search.max && !held
                      : presses_on(search.max, toll, slope, result.score);
  return result;
}

ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, const BoxOptions& box) {
  const SharedLevels levels{problem.levels_of(design.arcs)};
  const int requirements = size_of(problem.brief().requirements);
  Pressure pressure(scorer, requirements, problem.toll_scale() * scorer.untolled().trips);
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
  const bool keeps_top = score.benefit >= 0;
  score = score_or_none(scorer, std::move(score), box.min, design);
  const bool is_none = !keeps_top && sum(design.tolls) == 0;
  const bool meets = score.shortfall() == 0;
  const Vector point = levels.means_of(design.tolls);
  const auto along_free_levels = [&](const Vector& gradient) {
    Vector sums = levels.sums_of(design.select(gradient));
    for (int i = 0; i < size_of(sums); ++i)
      sums[i] *= point[i] > box.min && point[i] < box.max ? 1 : 0;
    return sums;
  };
  Vector prices = is_none || !meets
                      ? Vector(requirements)
                      : pressure.prices(design.over_all(scorer.arc_count()), along_free_levels);
  const Vector slopes = requirements > 0 && !is_none
                            ? top.sample.gradient
                            : levels.sums_of(design.select(score.gradient));
  // A wild trial point that failed to solve takes nothing from a local optimum.
  const bool converged =
      score.convergence.converged && (top.converged || !meets) && pressure.settled();
  ScoredDesign result = conclude(std::move(scorer), design, score);
  result.score.convergence.converged = converged;
  result.prices = std::move(prices);
  if (!meets) return result;
  result.projected_gradient = projected_gradient(point, slopes, box);
  for (int i = 0; i < size_of(point); ++i)
    result.at_max |= presses_on(box.max, point[i], slopes[i], score);
  return result;
}

}  // namespace tollsweep
