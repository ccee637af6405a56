// The highest point of a curve of one toll level, which may have plateaus, kinks and several peaks.
//
// Every sample is an equilibrium. Besides the objective and its slope, the search uses the flow
// that pays, which only falls as the toll rises. That tells how sharply the curve can bend between
// two samples, and where nothing more can happen, however wide the range.
#pragma once

#include <functional>
#include <map>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct LevelSample {
  double value;
  double slope;
  double paying;     // What is paid for each unit of the toll.
  double error = 0;  // Of a sampled value. Differences well within it are not pursued.
};

// A `rough` sample only has to show that the curve goes on falling.
using LevelCurve = std::function<LevelSample(double level, bool rough)>;

inline constexpr double kSurePrecisions =
    10;  // A solver's own error seldom makes up so large a gain.

enum class Texture {  // From the kindest to the harshest.
  kSmooth,            // As perception errors make a curve.
  kJagged,            // With kinks, and cliffs where many travellers leave at one toll.
  kGrainy,  // With a fine saw on top, one tooth for each quantile. Slopes are those of the teeth.
};

struct LevelSearchOptions {
  double min = 0;
  double max = 1;
  double scale = 1;      // A toll that matters, but not drastically.
  double precision = 0;  // Gains below this are not pursued.
  // Nor are those below this where the top is polished, which otherwise goes on to the rounding.
  double polish_precision = 0;
  // The cost of the delay that a mean link's users cause one another. A brisk search looks more
  // closely at a curve that could gain a fair share of it.
  double usual_stake = 0;
  // What a unit of revenue adds to the objective where nobody changes route: mu, or 0 for welfare.
  double revenue_weight = 0;
  Texture texture = Texture::kSmooth;
  // Seen at a wider spacing than this, a smooth curve is as jagged as any.
  double smooth_within = kInfinity;
  // For one of thousands of searches: it stops within 0.2% of the gain, in a third of the samples.
  bool brisk = false;
  // Whether the first step is a long one. What it spans is searched only if that could hold the
  // top.
  bool leaps = false;
  bool all_rough = false;  // Whether the curve is to take every sample roughly.
  int points = 2;          // The first samples are at least as close as an even grid of this many.
  Vector extra_levels = {};
  // Samples that are already paid for. They stand in for those that cover the range.
  std::map<double, LevelSample> known = {};
  // Of a grainy curve: the share of the travellers in one tooth, and the samples that are spent on
  // seeing through the teeth at the top.
  double grain = 0;
  int fitted_samples = 7;
  double fitted_reach = 0.2;  // On either side of it, in the logarithm of the level.
};

// Covers the range in growing steps, up to where nobody pays, and then samples wherever a higher
// point is likely or could hide. The result is `options.min`, or the level of the latest sample,
// which is not rough.
double maximise_level(const LevelCurve& curve, const LevelSearchOptions& options);

}  // namespace tollsweep
