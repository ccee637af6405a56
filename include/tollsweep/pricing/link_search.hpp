// The best toll on one link, from few samples.
//
// A sweep of a city searches thousands of links, and every sample is an equilibrium. Besides the
// objective and its slope, this search uses the link's own flow, which only falls as its toll
// rises. That flow tells how sharply the curve can bend between two samples.
#pragma once

#include <functional>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct LinkSample {
  double value;
  double slope;
  double paying;     // The revenue per unit of the toll.
  double error = 0;  // Of a sampled value.
};

// A `rough` sample only has to show that the curve goes on falling.
using LinkCurve = std::function<LinkSample(double level, bool rough)>;

struct LinkSearchOptions {
  double min = 0;
  double max = 1;
  double scale = 1;      // A toll that matters, but not drastically.
  double precision = 0;  // Gains below this are not pursued.

  // The cost of the delay that a mean link's users cause one another. Links that could gain a fair
  // share of it may be among the best, and are searched more closely.
  double usual_stake = 0;

  // What a unit of revenue adds to the objective where nobody changes route: mu, or 0 for welfare.
  double revenue_weight = 0;

  // Perception errors make a curve smooth. Without them it has kinks, and cliffs where many
  // travellers leave at one toll.
  bool smooth = false;
};

// Covers the range in growing steps, up to where the link is empty, and then samples wherever a
// higher point is likely or could hide. The result is `options.min`, or the level of the latest
// sample, which is not rough.
double maximise_on_link(const LinkCurve& curve, const LinkSearchOptions& options);

}  // namespace tollsweep
