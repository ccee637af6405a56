// How a result is spread over equally likely scenarios, and which inputs spread it.
#pragma once

#include <vector>

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct Spread {
  double mean;
  double sd;  // With n - 1, and so missing for one value.
  double least;
  double p10;  // These three lie on straight lines between the sorted values.
  double p50;
  double p90;
  double most;
};
Spread spread_of(Vector values);

struct Influence {
  Vector shares;     // Per input: the share of the variance that it causes alone.
  double explained;  // The share that the fit behind them predicts, of values that it has not seen.
};

// `inputs` has one list for each, as long as `results`, which must vary.
// Exact, where every combination of the inputs' values is there once.
Influence influence_in_grid(const std::vector<Vector>& inputs, const Vector& results);
// From a polynomial fit, where they are independent draws. Missing where they are too few.
Influence influence_in_samples(const std::vector<Vector>& inputs, const Vector& results);

}  // namespace tollsweep
