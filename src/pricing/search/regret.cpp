#include "tollsweep/pricing/search/regret.hpp"

#include <algorithm>

#include "tollsweep/pricing/search/level/best_level.hpp"
#include "tollsweep/pricing/search/several/collection.hpp"

namespace tollsweep {
namespace {

Scorer common_scorer(TollProblem& problem, const RivalDesigns& rivals) {
  const std::vector<int>& arcs = rivals.designs.front().arcs;
  if (rivals.uniform) {
    return problem.scorer(problem.cases_up_to(Design::uniform(arcs, rivals.highest_level)));
  }
  std::vector<Design> cases = problem.cases_up_to(rivals.designs.front());
  cases.insert(cases.end(), rivals.designs.begin() + 1, rivals.designs.end());
  return problem.scorer(cases);
}

// Minus the worst regret, so that it can be maximised, with the gradient of the worst alpha.
class Security {
 public:
  Security(std::span<TollProblem> problems, const RivalDesigns& rivals) {
    for (int i = 0; i < size_of(problems); ++i) {
      Scorer& scorer = scorers_.emplace_back(common_scorer(problems[i], rivals));
      scorer.begin_search();
      best_.push_back(scorer.score(rivals.designs[i].over_all(scorer.arc_count())));
    }
  }

  BoxSample at(const Design& design) {
    BoxSample worst{kInfinity, {}};
    paying_ = 0;
    bool reached = true;
    double hope = kInfinity;
    for (int i = 0; i < size_of(scorers_); ++i) {
      const Score score = scorers_[i].score(design.over_all(scorers_[i].arc_count()));
      paying_ = std::max(paying_, level_sample(score, design.arcs).paying);
      const double value = score.objective - best_[i].objective;
      reached = reached && score.reached && best_[i].reached;
      hope = std::min(hope, value + std::max(0.0, score.hope() - score.benefit));
      if (value < worst.value) {
        worst = {value, design.select(score.gradient),
                 score.noise.empty() ? 0 : error_of_difference(score, best_[i])};
      }
    }
    claim_ = {worst.value, 0, design.tolled_count(), reached,
              reached ? claim_.hope : std::max(claim_.hope, hope)};
    return worst;
  }

  // That of the latest design, with the hope of all so far.
  const Claim& claim() const { return claim_; }
  Claim no_toll() const {
    Claim claim{-std::ranges::max(best_, {}, &Score::benefit).benefit};
    claim.reached = std::ranges::all_of(best_, &Score::reached);
    return claim;
  }

  // Of the latest design, under the alpha at which most pay.
  double paying() const { return paying_; }

 private:
  std::vector<Scorer> scorers_;
  std::vector<Score> best_;
  double paying_ = 0;
  Claim claim_{0};
};

}  // namespace

std::vector<Score> score_rivals(TollProblem& problem, const RivalDesigns& rivals) {
  Scorer scorer = common_scorer(problem, rivals);
  std::vector<Score> scores;
  for (const Design& design : rivals.designs) {
    scores.push_back(scorer.score(design.over_all(scorer.arc_count()), {}, false));
  }
  return scores;
}

RobustDesign least_worst_regret(std::span<TollProblem> problems, const RivalDesigns& rivals) {
  Security security(problems, rivals);
  std::vector<RobustDesign> designs;
  std::vector<Claim> claims;
  const auto consider = [&](const Design& design, bool converged) {
    const BoxSample sample = security.at(design);
    claims.push_back(security.claim());
    designs.push_back({design, 0 - sample.value, converged && claims.back().reached,
                       sample.error > 0 ? sample.error : kMissing});
  };
  const CollectionCost& collection = problems[0].brief().collection;
  const SearchOptions search = search_with_costs(rivals.search, collection);
  if (rivals.uniform) {
    const std::vector<int>& arcs = rivals.designs.front().arcs;
    TollProblem& harshest = *std::ranges::max_element(problems, {}, texture_of);
    LevelSearchOptions options = level_search_options(harshest, search, false);
    for (const Design& design : rivals.designs)
      options.extra_levels.push_back(design.tolls.front());

    const auto curve = [&](double level, bool /*rough*/) {
      const BoxSample sample = security.at(Design::uniform(arcs, level));
      return LevelSample{sample.value, sum(sample.gradient), security.paying(), sample.error};
    };
    const double level = maximise_level(curve, options);
    consider(Design::uniform(arcs, level), true);
    // The search passes over gains that it cannot be sure of, and over the teeth of a saw.
    if (level == options.min || collection.any() || options.texture == Texture::kGrainy) {
      for (const Design& design : rivals.designs) consider(design, true);
    }
  } else {
    BoxOptions box = box_of(problems[0], search);
    box.magnitude = std::abs(problems[0].baseline().objective);
    for (const Design& own : rivals.designs) {
      const Design start = collection.any() ? own.charged_part() : own;
      if (start.arcs.empty()) {
        consider(own, true);
        continue;
      }
      const SharedLevels levels{problems[0].levels_of(start.arcs)};
      const auto sample_at = [&](const Vector& point) {
        BoxSample sample = security.at({start.arcs, levels.tolls_at(point)});
        sample.gradient = levels.sums_of(sample.gradient);
        return sample;
      };
      const BoxMaximum top = maximise_in_box(sample_at, levels.means_of(start.tolls), box);
      consider(Design{start.arcs, levels.tolls_at(top.point)}.on(own.arcs), top.converged);
    }
  }
  const Ruling ruling = judge(claims, rivals.search, security.no_toll());
  if (ruling.winner == Ruling::kNoToll) consider(Design::uniform(designs[0].design.arcs, 0), true);
  RobustDesign best = ruling.winner == Ruling::kNoToll ? designs.back() : designs[ruling.winner];
  best.converged = best.converged && !ruling.in_doubt;
  return best;
}

}  // namespace tollsweep
