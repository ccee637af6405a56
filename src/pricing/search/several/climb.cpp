#include "tollsweep/pricing/search/several/climb.hpp"

#include <algorithm>

#include "pricing/search/cliff.hpp"
#include "tollsweep/pricing/search/level/best_level.hpp"
#include "tollsweep/pricing/search/several/pressure.hpp"

namespace tollsweep {
namespace {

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

// The share of a benefit that is lost in the teeth of its quantiles. Zero where they are climbed,
// which only the last climb on a small network can afford. Nor can the kinks of a day be
// followed on a city, or where it has many periods.
double grain_of(const TollProblem& problem, bool brisk) {
  constexpr double kOnCity = 0.01;
  constexpr double kInTrial = 0.002;
  constexpr double kInLongDay = 0.0005;
  constexpr int kFewPeriods = 8;
  const bool has_kinks = problem.alpha() == 0 && problem.tariff().by_period;
  const bool is_grainy = texture_of(problem) == Texture::kGrainy;
  if (is_large(problem.network())) return has_kinks || is_grainy ? kOnCity : 0;
  if (brisk && is_grainy) return kInTrial;
  return has_kinks && problem.network().period_count() > kFewPeriods ? kInLongDay : 0;
}

// A toll bends the benefit by the flow that it drives off, which goes with the flow that pays it.
// A climb of few samples has no time to learn that.
Vector stretch_of(const TollProblem& problem, const Scorer& scorer, const Design& design,
                  const SharedLevels& levels) {
  constexpr double kLeastBend = 0.05;  // Of the mean.
  Vector bend = design.select(scorer.by_toll(scorer.untolled().flow));
  for (int i = 0; problem.tariff().per_length && i < size_of(bend); ++i) {
    if (design.arcs[i] < problem.network().link_count())
      bend[i] *= std::pow(problem.network().links[design.arcs[i]].length, 2);
  }
  Vector stretch = levels.sums_of(bend);
  const double mean = sum(stretch) / size_of(stretch);
  for (double& each : stretch) each = mean > 0 ? 1 / std::sqrt(kLeastBend + each / mean) : 1;
  return stretch;
}

}  // namespace

BoxOptions box_of(const TollProblem& problem, const SearchOptions& search) {
  constexpr double kFlatShare = 1e-5;  // Of the trips, whose number is about the steepest slope.
  return {search.min, search.max, std::min(problem.toll_scale(), (search.max - search.min) / 4),
          kFlatShare * total_trips(problem.network())};
}

ScoredDesign climb(TollProblem& problem, Scorer scorer, Design design, BoxOptions box,
                   double thrift) {
  scorer.begin_search();
  const SharedLevels levels{problem.levels_of(design.arcs), box.min,
                            least_toll_above(box.min, box.max, scorer)};
  const int requirements = size_of(problem.brief().requirements);
  Pressure pressure(scorer, requirements, problem.toll_scale() * scorer.untolled().trips, thrift);
  const double grain = grain_of(problem, box.brisk);
  const auto toll_at = [&](const Vector& point) {
    return Design{design.arcs, levels.tolls_at(point)}.over_all(scorer.arc_count());
  };
  const auto sample_at = [&](const Vector& point) {
    BoxSample sample = pressure.sample(toll_at(point));
    sample.gradient = levels.sums_of(design.select(sample.gradient));
    if (grain > 0) sample.error = grain * std::abs(sample.value - scorer.untolled().objective);
    return sample;
  };
  if (box.stretch.empty() && (scorer.sampled() || grain > 0 || problem.tariff().by_period))
    box.stretch = stretch_of(problem, scorer, design, levels);
  scorer.set_rough(box.brisk && scorer.sampled() && requirements == 0);
  BoxMaximum top{levels.means_of(design.tolls), {}};
  do {
    top = maximise_in_box(sample_at, top.point, box);
  } while (pressure.raise(toll_at(top.point)));
  scorer.set_rough(false);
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
