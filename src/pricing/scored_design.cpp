#include "tollsweep/pricing/scored_design.hpp"

#include <algorithm>

#include "pricing/cliff.hpp"
#include "tollsweep/pricing/best_level.hpp"

namespace tollsweep {
namespace {

// Where a toll of zero is allowed and is better, it is the answer.
Score score_or_none(Scorer& scorer, Score score, double least_toll, Design& design) {
  if (least_toll > 0 || score.benefit >= 0) return score;
  design = Design::uniform(design.arcs, 0);
  return scorer.score(Vector(scorer.arc_count()));
}

// A toll can lie at the top of its range and not press on it, as on a link that it has emptied.
bool presses_on(double max, double toll, double slope, const Score& score) {
  constexpr double kLeastElasticity = 1e-4;  // Of the benefit, by the toll.
  return toll == max && slope * toll > kLeastElasticity * std::abs(score.benefit);
}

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

// Where the objective still rises at a top, it may end in a cliff. Leaves `design` clear of that.
Score score_clear_of_cliff(TollProblem& problem, Scorer& scorer, const BoxMaximum& top,
                           const BoxOptions& box, Design& design) {
  Score score;
  const auto solve = [&](double distance) {
    for (int i = 0; i < size_of(top.point); ++i) {
      const double slope = top.sample.gradient[i];
      const bool held =
          top.point[i] == (slope > 0 ? box.max : box.min) || std::abs(slope) <= box.flat;
      const double step =
          held ? 0 : distance * std::copysign(std::max(top.point[i], box.scale), slope);
      design.tolls[i] = std::clamp(top.point[i] + step, box.min, box.max);
    }
    score = scorer.score(design.over_all(scorer.arc_count()));
    return score.objective;
  };
  if (problem.alpha() == 0 && projected_gradient(top.point, top.sample.gradient, box) > box.flat) {
    const double beyond = solve(kMostRetreat);
    Brink brink{top.sample.value, 0, kSurePrecisions * precision_of(problem)};
    for (int i = 0; i < size_of(top.point); ++i) {
      const double paying =
          std::max(score.paying[design.arcs[i]], std::abs(top.sample.gradient[i]));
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
  auto [level, score, trace] =
      best_level(problem, scorer, arcs, {}, level_search_options(problem, search, brisk), known);
  Design design = Design::uniform(arcs, level);
  if (level == search.min && problem.samples_routes()) {  // The missed share is that of the latest.
    score = scorer.score(design.over_all(scorer.arc_count()));
  }
  score = score_or_none(scorer, std::move(score), search.min, design);
  const double toll = design.tolls.front();
  const double slope = level_sample(score, arcs).slope;
  ScoredDesign result = conclude(std::move(scorer), std::move(design), std::move(score));
  result.trace = std::move(trace);
  result.projected_gradient = projected_gradient({toll}, {slope}, problem.box(search));
  result.at_max = texture_of(problem) == Texture::kGrainy
                      ? toll == search.max
                      : presses_on(search.max, toll, slope, result.score);
  return result;
}

ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, const BoxOptions& box) {
  const BoxMaximum top = maximise_in_box(
      [&](const Vector& tolls) {
        const Score score = scorer.score(Design{design.arcs, tolls}.over_all(scorer.arc_count()));
        return BoxSample{score.objective, design.select(score.gradient), score.error_or_zero()};
      },
      design.tolls, box);
  Score score = score_clear_of_cliff(problem, scorer, top, box, design);
  score = score_or_none(scorer, std::move(score), box.min, design);
  ScoredDesign result = conclude(std::move(scorer), design, score);
  // A wild trial point that failed to solve takes nothing from a local optimum.
  result.score.convergence.converged = score.convergence.converged && top.converged;
  result.projected_gradient = projected_gradient(design.tolls, design.select(score.gradient), box);
  for (int i = 0; i < size_of(design.arcs); ++i) {
    result.at_max |= presses_on(box.max, design.tolls[i], score.gradient[design.arcs[i]], score);
  }
  return result;
}

}  // namespace tollsweep
