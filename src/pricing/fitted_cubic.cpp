#include "pricing/fitted_cubic.hpp"

#include <array>
#include <cmath>

namespace tollsweep {

// With x from -1 to 1, the terms 1, x, x^2 - a and x^3 - b x are orthogonal over the samples, so
// each is fitted alone.
double top_of_fitted_cubic(const Vector& values) {
  const int count = size_of(values);
  const auto x_of = [&](int i) { return 2.0 * i / (count - 1) - 1; };
  double squares = 0;
  double fourths = 0;
  for (int i = 0; i < count; ++i) {
    squares += std::pow(x_of(i), 2);
    fourths += std::pow(x_of(i), 4);
  }
  const auto terms = [&](double x) {
    return std::array{x, x * x - squares / count, x * x * x - x * fourths / squares};
  };
  std::array<double, 3> weight{};
  std::array<double, 3> size{};
  for (int i = 0; i < count; ++i) {
    const std::array<double, 3> here = terms(x_of(i));
    for (int term = 0; term < 3; ++term) {
      weight[term] += (values[i] - values[0]) * here[term];
      size[term] += here[term] * here[term];
    }
  }
  for (int term = 0; term < 3; ++term) weight[term] /= size[term];
  constexpr double kSteps = 1000;
  double best = 0;
  double highest = -kInfinity;
  for (int step = 0; step <= kSteps; ++step) {
    const double value = dot(weight, terms(2 * step / kSteps - 1));
    if (value <= highest) continue;
    highest = value;
    best = step / kSteps;
  }
  return best;
}

}  // namespace tollsweep
