#include "tollsweep/pricing/scoring/scored_design.hpp"

namespace tollsweep {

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

ScoredDesign score_design(TollProblem& problem, const Design& design, bool with_gradient) {
  Scorer scorer = problem.scorer(problem.cases_up_to(design));
  Score score = scorer.score(design.over_all(scorer.arc_count()), {}, with_gradient);
  return conclude(std::move(scorer), design, std::move(score));
}

}  // namespace tollsweep
