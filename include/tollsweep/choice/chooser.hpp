// One entry to the probit methods that are smooth in the costs.
#pragma once

#include <optional>

#include "tollsweep/choice/choice_sets.hpp"
#include "tollsweep/choice/ghk.hpp"

namespace tollsweep {

enum class ChoiceMethod { kMendellElston, kClark, kGhk, kMonteCarlo };

class Chooser {
 public:
  // Monte Carlo has no derivatives of its own, so here it stands for Mendell-Elston.
  Chooser(const ChoiceSets& sets, ChoiceMethod method, int ghk_points);

  void choose(const Vector& cost, bool with_jacobian, Choices& choices) const;

  // The expected least perceived cost of one set, and its derivative by each of the set's costs.
  double expected_cost(const ChoiceSet& set, const Vector& cost, std::span<double> gradient) const;

 private:
  void choose_in(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
                 Choices& choices) const;

  const ChoiceSets* sets_;
  ChoiceMethod method_;
  std::optional<Ghk> ghk_;
};

}  // namespace tollsweep
