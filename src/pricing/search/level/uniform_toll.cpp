#include "tollsweep/pricing/search/level/uniform_toll.hpp"

#include "tollsweep/pricing/search/level/drafted_level.hpp"
#include "tollsweep/pricing/search/level/required_level.hpp"
#include "tollsweep/pricing/search/several/climb.hpp"

namespace tollsweep {

namespace {

// A city's strands make many small teeth, so a few samples far apart see through them.
constexpr int kDraftSamples = 5;
constexpr double kDraftReach = 0.3;

std::pair<Scorer, LevelSearchOptions> open_search(TollProblem& problem,
                                                  const std::vector<int>& arcs,
                                                  const SearchOptions& search, double highest_level,
                                                  bool brisk) {
  Scorer scorer = problem.scorer(problem.cases_up_to(Design::uniform(arcs, highest_level)));
  LevelSearchOptions options = level_search_options(problem, search, brisk);
  options.min = least_toll_above(search.min, search.max, scorer);
  return {std::move(scorer), options};
}

// A rough solve errs by less than the teeth of a sketch's few quantiles.
ScoredDesign draft_on(TollProblem& sketch, const std::vector<int>& arcs,
                      const SearchOptions& search, double highest_level) {
  const bool smooth = texture_of(sketch) == Texture::kSmooth;
  auto [scorer, options] = open_search(sketch, arcs, search, highest_level, smooth);
  options.all_rough = options.leaps = !smooth;
  options.fitted_samples = kDraftSamples;
  options.fitted_reach = kDraftReach;
  BestLevel best = best_level(sketch, scorer, arcs, {}, options);
  heed_rival(scorer.hope(), best.score);
  ScoredDesign draft{Design::uniform(arcs, best.level), std::move(best.score)};
  draft.scorer = std::make_shared<Scorer>(std::move(scorer));
  draft.trace = std::move(best.trace);
  return draft;
}

ScoredDesign search_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                                 const SearchOptions& search, double highest_level,
                                 const KnownScores& known, const ScoredDesign* draft, bool brisk) {
  auto [scorer, options] = open_search(problem, arcs, search, highest_level, brisk);
  options.leaps = options.brisk && options.texture == Texture::kSmooth && arcs.size() == 1;
  std::optional<BestLevel> drafted =
      draft != nullptr ? level_from_draft(*draft, scorer, options) : std::nullopt;
  BestLevel best =
      drafted ? std::move(*drafted) : best_level(problem, scorer, arcs, {}, options, known);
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
      projected_gradient({level}, {slope}, box_of(problem, {options.min, options.max}));
  result.at_max = texture_of(problem) == Texture::kGrainy
                      ? level == search.max && !held
                      : presses_on(search.max, level, slope, result.score);
  return or_no_toll(std::move(result), search);
}

}  // namespace

// A bound must be met on this very model. And a brisk search is hardly longer than a draft's end.
ScoredDesign best_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                               const SearchOptions& search, double highest_level,
                               const KnownScores& known, const ScoredDesign* draft) {
  const bool large = is_large(problem.network());
  const bool brisk = large && arcs.size() == 1;
  std::optional<ScoredDesign> sketched;
  std::optional<TollProblem> sketch;
  if (!large || brisk || !known.empty() || search.points > kUsualPoints ||
      !problem.brief().requirements.empty()) {
    draft = nullptr;
  } else if (draft == nullptr && (sketch = problem.sketch())) {
    draft = &sketched.emplace(draft_on(*sketch, arcs, search, highest_level));
  }
  return search_uniform_toll(problem, arcs, search, highest_level, known, draft, brisk);
}

ScoredDesign brisk_uniform_toll(TollProblem& problem, const std::vector<int>& arcs,
                                const SearchOptions& search) {
  return search_uniform_toll(problem, arcs, search, search.max, {}, nullptr, true);
}

}  // namespace tollsweep
