#include "tollsweep/pricing/search/level/best_level.hpp"

#include <algorithm>

#include "tollsweep/pricing/scoring/quantile_budget.hpp"
#include "tollsweep/pricing/scoring/toll_curve.hpp"

namespace tollsweep {
namespace {

// A vast toll on trips that cannot avoid it swamps the costs that the solvers balance. This share
// of the revenue beyond the no-toll objective is taken off a value, so that their errors there
// cannot pass for a gain.
constexpr double kRevenueDoubt = 2e-7;
constexpr double kSmoothDeviations = 2;  // Of a link's perception error.
constexpr int kCheapFittedSamples = 41;

}  // namespace

Texture texture_of(const TollProblem& problem) {
  if (problem.alpha() > 0) return Texture::kSmooth;
  return problem.refines_quantiles() ? Texture::kGrainy : Texture::kJagged;
}

double precision_of(TollProblem& problem) {
  return kSolverError * std::abs(problem.baseline().objective);
}

LevelSearchOptions level_search_options(TollProblem& problem, const SearchOptions& search,
                                        bool brisk) {
  const bool asks_for_more = search.points > kUsualPoints;
  const Objective& objective = problem.objective();
  LevelSearchOptions options{
      .min = search.min,
      .max = search.max,
      .scale = problem.toll_scale(),
      .precision = precision_of(problem),
      .polish_precision = is_large(problem.network()) ? precision_of(problem) : 0,
      .usual_stake = problem.mean_external_cost(),
      .revenue_weight = objective.welfare ? 0 : objective.mu,
      .texture = texture_of(problem),
      .brisk = brisk && !asks_for_more,
      .points = asks_for_more || !(brisk || is_large(problem.network())) ? search.points : 2};
  if (!options.brisk && !is_large(problem.network())) {  // A city's many choices smooth it further.
    const Layers& layers = problem.layers();
    const double deviation =
        std::sqrt(typical_variance(layers, problem.options().variance, problem.alpha()));
    options.smooth_within =
        kSmoothDeviations * options.scale * deviation / layers.in_play().time_scale;
  }
  if (options.texture != Texture::kGrainy) return options;
  const int quantiles = problem.options().quantiles;
  options.grain = 1.0 / quantiles;
  if (quantiles <= cheap_quantiles(problem.network(), 0, 1))
    options.fitted_samples = kCheapFittedSamples;
  return options;
}

LevelSample level_sample(const Score& score, const std::vector<int>& arcs) {
  LevelSample sample{score.objective, 0, 0, score.error_or_zero()};
  for (const int arc : arcs) {
    sample.slope += score.gradient[arc];
    sample.paying += score.paying[arc];
  }
  return sample;
}

BestLevel best_level(TollProblem& problem, Scorer& scorer, const std::vector<int>& arcs,
                     Vector other_tolls, LevelSearchOptions options, const KnownScores& known) {
  scorer.begin_search();
  other_tolls.resize(scorer.arc_count());
  for (const int arc : arcs) other_tolls[arc] = 0;
  const bool alone = sum(other_tolls) == 0;
  TollCurve curve(scorer, arcs, std::move(other_tolls));
  Score lowest;
  Score latest;
  Trace trace;
  std::map<double, std::vector<Standing>> standings;
  const auto sample_of = [&](double at, const Score& score) {
    LevelSample sample = level_sample(score, arcs);
    trace.add(at, score.benefit, sample.slope);
    standings[at] = score.standings;
    sample.value -=
        kRevenueDoubt * std::max(0.0, score.change.revenue - std::abs(scorer.untolled().objective));
    if (!score.reached) {
      sample.value -=
          unreached_error(score.benefit, score.revenue_change(), score.convergence.residual);
    }
    return sample;
  };
  for (const auto& [at, score] : known) {
    if (at < options.min || at > options.max || !score.convergence.converged) continue;
    curve.remember(at, score);
    options.known.emplace(at, sample_of(at, score));
  }
  const double level = maximise_level(
      [&](double at, bool rough) {
        scorer.set_rough((rough || options.all_rough) && problem.brief().requirements.empty());
        Score& score = at == options.min ? lowest : latest;
        score = alone && at == 0 ? problem.untolled_with_gradient(scorer) : curve.at(at);
        scorer.set_rough(false);
        return sample_of(at, score);
      },
      options);
  if (options.texture == Texture::kGrainy) std::ranges::fill(trace.slopes, kMissing);
  return {level, std::move(level == options.min ? lowest : latest), std::move(trace),
          std::move(standings)};
}

}  // namespace tollsweep
