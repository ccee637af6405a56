#include "tollsweep/pricing/search/level/drafted_level.hpp"

#include <algorithm>

#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {
namespace {

// A draft's benefit is taken to be within this many of its errors, or this share of itself.
constexpr double kDraftErrors = 3;
constexpr double kDraftShare = 0.03;
constexpr double kMostDraftDoubt = 0.3;  // Of its benefit.

constexpr int kMostDraftSteps = 3;
constexpr double kBendReach = 0.3;  // Of the level. It is also the longest step.

// Whether the curve falls by more than `doubt` and comes back to within it.
bool has_second_peak(const Trace& trace, double top, double doubt) {
  const auto is_high = [&](double benefit) { return benefit > top - doubt; };
  const auto first = std::ranges::find_if(trace.benefits, is_high);
  const auto dip = std::find_if(first, trace.benefits.end(),
                                [&](double benefit) { return benefit < top - 2 * doubt; });
  return std::any_of(dip, trace.benefits.end(), is_high);
}

Vector load_like(const ScoredDesign& draft, const Score& untolled) {
  Vector load = untolled.load;
  for (int link = 0; link < size_of(load); ++link)
    load[link] += draft.score.load[link] - draft.scorer->untolled().load[link];
  return load;
}

}  // namespace

std::optional<BestLevel> level_from_draft(const ScoredDesign& draft, Scorer& scorer,
                                          const LevelSearchOptions& options) {
  const std::vector<int>& arcs = draft.design.arcs;
  const double top = draft.score.benefit;
  const double doubt = std::max(kDraftErrors * draft.score.error_or_zero(), kDraftShare * top);
  if (!draft.score.convergence.converged || !(doubt < kMostDraftDoubt * top) ||
      has_second_peak(draft.trace, top, doubt))
    return std::nullopt;
  scorer.begin_search();
  const auto score_at = [&](double level, const Vector& guess) {
    return scorer.score(Design::uniform(arcs, level).over_all(scorer.arc_count()), guess);
  };
  double level = draft.design.tolls.front();
  Score score = score_at(level, load_like(draft, scorer.untolled()));
  if (std::abs(score.benefit - top) > doubt) return std::nullopt;
  // Newton's method, with the draft's bend. The slopes of a grainy curve are those of its teeth.
  const double reach = kBendReach * level;
  const double bend =
      std::max(2 * (top - draft.trace.at(level - reach)) / (reach * reach), top / (level * level));
  for (int step = 0; options.texture == Texture::kSmooth; ++step) {
    const double slope = level_sample(score, arcs).slope;
    const double next =
        std::clamp(level + std::clamp(slope / bend, -reach, reach), options.min, options.max);
    if (0.5 * slope * (next - level) <=
        kLikelyShare * top + kWorthwhileErrors * score.error_or_zero())
      break;
    if (step == kMostDraftSteps) return std::nullopt;
    score = score_at(level = next, {});
  }
  if (!score.convergence.converged) return std::nullopt;
  Trace trace = draft.trace;
  for (Vector* list : {&trace.benefits, &trace.slopes}) {
    for (double& value : *list) value *= score.benefit / top;
  }
  return BestLevel{level, std::move(score), std::move(trace)};
}

}  // namespace tollsweep
