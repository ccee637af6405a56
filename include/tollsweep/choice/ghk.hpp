// The Geweke-Hajivassiliou-Keane simulator on fixed Sobol points, so that it is a smooth function
// of the costs. Its error falls almost in proportion to the number of points.
#pragma once

#include "tollsweep/choice/choice_sets.hpp"

namespace tollsweep {

class Ghk {
 public:
  // `points` is rounded up to a power of two.
  Ghk(int points, int most_alternatives);

  // A ChanceOfBest.
  double operator()(const ChoiceView& choice, int chosen, std::span<double> slope) const;

 private:
  int points_;
  Vector uniforms_;  // One dimension after another.
};

}  // namespace tollsweep
