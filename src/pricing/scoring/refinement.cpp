#include "tollsweep/pricing/scoring/refinement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/pricing/scoring/quantile_budget.hpp"

namespace tollsweep {
namespace {

// The error that will do, as a share of the largest size; and that while more quantiles are cheap.
constexpr double kEnough = 0.01;
constexpr double kEnoughIfCheap = 0.0005;
// A benefit near zero is judged beside this share of the revenue that it takes.
constexpr double kRevenueShare = 0.1;

}  // namespace

Estimate benefit_of(const Score& score) {
  return {score.benefit,
          std::max(std::abs(score.benefit), kRevenueShare * std::abs(score.revenue_change()))};
}

// The error falls at least in step with the parts' width. So the last change is a measure of it,
// and half of the one before is another, which guards against two counts that agree by chance.
Refinement refine(const TollProblem& problem,
                  const std::function<std::vector<Estimate>(TollProblem&)>& estimates) {
  Refinement result{problem, {}};
  if (!problem.refines_quantiles()) {
    estimates(result.problem);
    return result;
  }
  const auto estimates_with = [&](int count) {
    set_stage(fmt::format("{} quantiles of the values of time", count));
    result.problem = problem.with_quantiles(count);
    return estimates(result.problem);
  };
  const int least = problem.options().quantiles;
  const int cheap = cheap_quantiles(problem.network(), problem.alpha(), least);
  const int most = most_quantiles(problem.network(), problem.alpha(), least);
  std::vector<Estimate> quarter = estimates_with(least / 4);
  std::vector<Estimate> half = estimates_with(least / 2);
  for (int count = least;; count *= 2) {
    std::vector<Estimate> whole = estimates_with(count);
    result.errors.clear();
    double size = 0;
    for (int i = 0; i < size_of(whole); ++i) {
      const double changes =
          std::hypot(whole[i].value - half[i].value, (half[i].value - quarter[i].value) / 2);
      result.errors.push_back(std::max(changes / std::numbers::sqrt2, whole[i].least_error));
      size = std::max(size, whole[i].size);
    }
    const double enough = count < cheap ? kEnoughIfCheap : kEnough;
    if (count == most || std::ranges::max(result.errors) <= enough * size) return result;
    quarter = std::exchange(half, std::move(whole));
  }
}

ScoredDesign score_refined(TollProblem& problem, const Design& design) {
  ScoredDesign scored;
  Refinement refinement = refine(problem, [&](TollProblem& finer) {
    scored = score_design(finer, design);
    return std::vector{benefit_of(scored.score)};
  });
  problem = std::move(refinement.problem);
  if (!refinement.errors.empty()) scored.score.benefit_error = refinement.errors[0];
  return scored;
}

ScoredDesign refine_optimum(
    TollProblem& problem, ScoredDesign found,
    const std::function<ScoredDesign(TollProblem&, const ScoredDesign&)>& search_again) {
  if (!problem.refines_quantiles()) return found;
  for (;;) {
    const int searched_with = problem.options().quantiles;
    // With other quantiles, the same tolls would miss their bounds or have room to spare.
    Refinement refinement = refine(problem, [&](TollProblem& finer) {
      const bool known = finer.options().quantiles == searched_with && !finer.samples_routes();
      const Score score = known ? found.score : score_design(finer, found.design, false).score;
      return std::vector<Estimate>{{score.benefit_at_bounds(found.prices), benefit_of(score).size,
                                    found.tooth_error * searched_with / finer.options().quantiles}};
    });
    problem = std::move(refinement.problem);
    if (problem.options().quantiles != searched_with) {
      ScoredDesign again = search_again(problem, found);
      again.score.convergence.converged &= found.score.convergence.converged;
      const bool stays = again.design.tolls == found.design.tolls && again.prices.empty();
      found = std::move(again);
      if (!stays) continue;
    }
    found.score.benefit_error = refinement.errors[0];
    return found;
  }
}

}  // namespace tollsweep
