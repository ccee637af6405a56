#include "study/tasks/optimum.hpp"

#include <array>

#include "tollsweep/pricing/accounts/shadow_prices.hpp"
#include "tollsweep/pricing/scoring/refinement.hpp"
#include "tollsweep/pricing/search/marginal_tolls.hpp"
#include "tollsweep/pricing/search/several/collection.hpp"
#include "tollsweep/pricing/search/several/optimisers.hpp"
#include "tollsweep/pricing/search/several/schedule.hpp"
#include "tollsweep/pricing/search/several/target_tolls.hpp"
#include "tollsweep/pricing/search/several/thrift.hpp"

namespace tollsweep {
namespace {

// So many trials that end at one revenue show that it is unique.
constexpr int kEnoughWitnesses = 3;

// For tolls that `settle(problem, start)` finds with no climb.
ScoredDesign settled_tolls(TollProblem& problem, const Scheme& scheme, auto settle) {
  bool held = false;  // The last search proves itself, whatever came of those on fewer quantiles.
  const auto hold = [&](TollProblem& finer, const ScoredDesign& earlier) {
    ScoredDesign found = settle(finer, earlier.design);
    held = found.score.convergence.converged;
    return found;
  };
  ScoredDesign found = refine_optimum(
      problem,
      hold(problem,
           {Design::uniform(scheme.design_arcs(problem.network(), 0), scheme.search.min), {}}),
      hold);
  found.score.convergence.converged = held;
  return found;
}

class OptimumSearch {
 public:
  OptimumSearch(TollProblem& problem, const Scheme& scheme, const Task& task,
                const KnownScores& known)
      : problem_(problem), scheme_(scheme), task_(task), known_(known) {}

  Optimum run() {
    ScoredDesign& best = result_.best;
    const std::vector<int> arcs = scheme_.shares_level() ? design_arcs() : task_.designs.at(0).arcs;
    const bool one_level = scheme_.has_one_level() || arcs.size() == 1;
    const auto search_again = [&](TollProblem& finer, const ScoredDesign& earlier) {
      ScoredDesign found =
          one_level ? level_on(finer, arcs, &earlier) : adapted(finer, earlier.design);
      return with_prices(finer, std::move(found), search_, one_level);
    };
    best = refine_optimum(
        problem_,
        one_level ? with_prices(problem_, level_on(problem_, arcs), search_, true) : several(),
        search_again);
    best = without_idle_tolls(problem_, std::move(best), scheme_.search, one_level);
    if (!scheme_.brief.requirements.empty()) weigh_requirements(one_level);
    heed_rival(task_.rivals.hope, best.score);
    if (scheme_.kind == TollKind::kIndependent) best.design = best.design.on(design_arcs());
    if (best.score.tolled_links == 0) result_.other_revenue = kMissing;
    return std::move(result_);
  }

 private:
  std::vector<int> design_arcs() const {
    return scheme_.design_arcs(problem_.network(), task_.key.link_set);
  }

  // Each solve is then that of several cities, and the search keeps to the fewest.
  bool is_city_schedule() const { return scheme_.tariff.by_period && is_large(problem_.network()); }

  ScoredDesign schedule_on(TollProblem& problem) const {
    return best_schedule(problem, scheme_.link_set(task_.key.link_set), search_);
  }

  ScoredDesign level_on(TollProblem& problem, const std::vector<int>& arcs,
                        const ScoredDesign* draft = nullptr) const {
    return best_uniform_toll(problem, arcs, search_, scheme_.highest_level(), known_, draft);
  }

  ScoredDesign adapted(TollProblem& finer, const Design& earlier) const {
    if (is_city_schedule()) return adapted_schedule(finer, earlier, search_);
    ScoredDesign found = adapted_tolls(finer, earlier, search_);
    if (scheme_.kind == TollKind::kBest) return found;
    ScoredDesign uniform = level_on(finer, earlier.arcs);
    return is_better(uniform.score, found.score) ? uniform : found;
  }

  ScoredDesign several() {
    const Rivals& rivals = task_.rivals;
    ScoredDesign found = scheme_.shares_level()
                             ? schedule_on(problem_)
                             : best_tolls_from(problem_, task_.designs[0], search_);
    if (problem_.objective().welfare && !(scheme_.shares_level() && is_city_schedule())) {
      Vector revenues = {found.score.revenue_change()};
      if (is_as_good(rivals.value, claim_of(found.score)))
        revenues.insert(revenues.end(), {rivals.least_revenue, rivals.most_revenue});
      const auto [least, most] = std::ranges::minmax(revenues);
      if (rivals.equals < kEnoughWitnesses || revenues_differ(least, most))
        found = least_taking(problem_, std::move(found), search_);
      const double own = found.score.revenue_change();
      const double other = most - own > own - least ? most : least;
      if (revenues_differ(own, other)) result_.other_revenue = other;
    }
    return with_prices(problem_, std::move(found), search_, false);
  }

  // The trials without the requirements give one start, and the optimum itself another.
  ScoredDesign best_unbound_tolls() const {
    TollProblem unbound = problem_.without_requirements();
    std::optional<ScoredDesign> best;
    const Design other = scheme_.shares_level() ? schedule_on(unbound).design : task_.designs.at(1);
    for (Design start : {other, result_.best.design}) {
      if (scheme_.brief.collection.any()) start = start.charged_part();
      if (start.arcs.empty()) continue;
      const bool one_level = start.arcs.size() == 1;
      auto* improve = unbound.refines_quantiles() ? adapted_tolls : best_tolls_from;
      ScoredDesign found = without_idle_tolls(
          unbound, one_level ? level_on(unbound, start.arcs) : improve(unbound, start, search_),
          scheme_.search, one_level);
      if (!best || is_better(found.score, best->score)) best = std::move(found);
    }
    return best.value();
  }

  Score best_unbound() {
    ScoredDesign& best = result_.best;
    if (scheme_.has_one_level()) {
      const std::array scores = {best.unbound.value(), best.scorer->no_toll()};
      std::array claims = {claim_of(scores[0]), claim_of(scores[1])};
      for (Claim& claim : claims) claim.shortfall = 0;
      const Ruling ruling = judge(std::span(claims).first(1), scheme_.search, claims[1]);
      return scores.at(ruling.winner == Ruling::kNoToll ? 1 : 0);
    }
    const ScoredDesign unbound = best_unbound_tolls();
    ScoredDesign judged = score_design(problem_, unbound.design);
    Score score = judged.score;
    if (score.shortfall() > 0 || !is_better(score, best.score)) return score;
    if (score.noise.empty()) judged.score.benefit_error = best.score.benefit_error;
    judged.score.convergence = unbound.score.convergence;
    judged.projected_gradient = unbound.projected_gradient;
    judged.at_max = unbound.at_max;
    best = std::move(judged);
    result_.other_revenue = kMissing;
    return score;
  }

  void weigh_requirements(bool one_level) {
    const Score unbound = best_unbound();
    ScoredDesign& best = result_.best;
    for (const Standing& each : unbound.standings)
      result_.unbound_met.push_back(each.excess > 0 ? 0 : 1);
    const bool costless =
        unbound.benefit - best.score.benefit <= claim_of(unbound).doubt ||
        (!scheme_.has_one_level() && is_as_good(best.score.benefit, claim_of(unbound)));
    result_.requirements_cost = costless ? 0 : unbound.benefit - best.score.benefit;
    best.score.convergence.converged &= unbound.reached;
    if (best.score.shortfall() > 0) {
      result_.obstacles =
          obstacles_to(problem_, best, scheme_.link_set(task_.key.link_set), scheme_.search);
      best.at_max = result_.obstacles.max;
    } else if (costless) {
      best.prices.assign(unbound.standings.size(), 0);
    } else {
      best = with_prices(problem_, std::move(best), search_, one_level);
    }
  }

  TollProblem& problem_;
  const Scheme& scheme_;
  const Task& task_;
  const KnownScores& known_;
  SearchOptions search_ = search_with_costs(scheme_.search, scheme_.brief.collection);
  Optimum result_;
};

}  // namespace

Optimum find_optimum(TollProblem& problem, const Scheme& scheme, const Task& task,
                     const KnownScores& known) {
  if (scheme.kind == TollKind::kFixed)
    return {score_refined(problem, {scheme.arcs, scheme.fixed_tolls})};
  if (scheme.kind == TollKind::kMarginal) return {settled_tolls(problem, scheme, marginal_tolls)};
  if (scheme.kind == TollKind::kTarget) {
    return {settled_tolls(problem, scheme, [&](TollProblem& finer, const Design& start) {
      return target_tolls(finer, start, scheme.search);
    })};
  }
  return OptimumSearch(problem, scheme, task, known).run();
}

}  // namespace tollsweep
