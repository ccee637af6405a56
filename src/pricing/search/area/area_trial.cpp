#include "tollsweep/pricing/search/area/area_trial.hpp"

#include <algorithm>

#include "tollsweep/pricing/search/contest.hpp"
#include "tollsweep/pricing/search/level/best_level.hpp"
#include "tollsweep/pricing/search/level/uniform_toll.hpp"

namespace tollsweep {
namespace {

// Of the toll scale. A lower level tells nothing of a neighbour's.
constexpr double kLeastTollShare = 0.01;

// The top of the parabola that starts at no toll and has this score's value and slope.
AreaTrial near_level(TollProblem& problem, const std::vector<int>& links,
                     const SearchOptions& search, const Neighbour& neighbour) {
  constexpr double kFarthestRatio = 1.5;
  constexpr double kWorthASolve = 0.04;  // Of the benefit.
  double level = neighbour.level;
  Scorer scorer = scouting_scorer(problem, links, level);
  const auto score_at = [&](double at, const Vector& load) {
    return scorer.score(Design::uniform(links, at).over_all(scorer.arc_count()), load);
  };
  Score score = score_at(level, neighbour.load);
  const double slope = level_sample(score, links).slope;
  const double bend = 2 * ((score.benefit + score.collection_cost) / level - slope) / level;
  const double top = bend > 0 ? level + slope / bend : (slope > 0 ? kInfinity : 0);
  const double next = std::clamp(std::clamp(top, level / kFarthestRatio, level * kFarthestRatio),
                                 search.min, search.max);
  const double promise = 0.5 * slope * (next - level);
  if (promise > kWorthASolve * std::abs(score.benefit) &&
      score.benefit + 2 * promise > neighbour.benefit) {
    if (Score other = score_at(next, {}); is_better(other, score)) {
      score = std::move(other);
      level = next;
    }
  }
  return {{Design::uniform(links, level), std::move(score)}, next, {}};
}

}  // namespace

Scorer scouting_scorer(TollProblem& problem, const std::vector<int>& links, double level) {
  Scorer scorer = problem.scorer(problem.cases_up_to(Design::uniform(links, level)));
  scorer.begin_search();
  scorer.set_rough(problem.samples_trees());
  return scorer;
}

// Whichever way a toll changes, those who react to it take back a part of what the gradient
// promises.
Vector link_gains(const Score& score, const std::vector<int>& links, double level,
                  double per_link) {
  constexpr double kLostShare = 0.15;  // Of the money that the change moves.
  Vector gain(score.gradient.size());
  for (int link = 0; link < size_of(gain); ++link) {
    const double lost = kLostShare * score.paying[link];
    gain[link] =
        level * (score.gradient[link] + (std::ranges::binary_search(links, link) ? lost : -lost)) -
        per_link;
  }
  return gain;
}

AreaTrial try_area(TollProblem& problem, const AreaSpace& space, const NodeMask& area,
                   const SearchOptions& search, const Neighbour& neighbour) {
  const std::vector<int> links = space.links_of(area);
  const bool is_costly = is_large(problem.network()) || problem.samples_trees() ||
                         problem.samples_routes() || problem.refines_quantiles();
  AreaTrial trial{};
  if (neighbour.level > 0 && is_costly && problem.brief().requirements.empty()) {
    trial = near_level(problem, links, search, neighbour);
  } else {
    trial.scored = brisk_uniform_toll(problem, links, search);
    trial.next_level = trial.scored.design.tolls.front();
  }
  if (trial.scored.score.gradient.empty())
    trial.scored = score_design(problem, trial.scored.design);
  const double own = trial.scored.design.tolls.front();
  const Vector gain =
      link_gains(trial.scored.score, links, own > search.min ? own : problem.toll_scale(),
                 problem.brief().collection.per_link);
  if (own <= search.min && search.min < kLeastTollShare * problem.toll_scale())
    trial.next_level = 0;
  trial.moves = promising_moves(space, area, gain);
  return trial;
}

}  // namespace tollsweep
