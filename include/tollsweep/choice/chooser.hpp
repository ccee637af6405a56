// One entry to the probit methods that are smooth in the costs.
#pragma once

#include <optional>

#include "tollsweep/choice/choice_sets.hpp"
#include "tollsweep/choice/ghk.hpp"

namespace tollsweep {

// All but the last work on a route set.
enum class ChoiceMethod { kMendellElston, kClark, kGhk, kMonteCarlo, kTrees };

class Chooser {
 public:
  // Monte Carlo has no derivatives of its own, so here it stands for Mendell-Elston.
  Chooser(ChoiceMethod method, int ghk_points, int most_alternatives);

  // Whether the probabilities are those of the probit model but for a small simulation error.
  bool exact() const { return ghk_.has_value(); }

  void choose(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
              Choices& choices) const;

 private:
  ChoiceMethod method_;
  std::optional<Ghk> ghk_;
};

}  // namespace tollsweep
