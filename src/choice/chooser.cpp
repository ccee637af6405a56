#include "tollsweep/choice/chooser.hpp"

#include <algorithm>
#include <utility>

#include "tollsweep/choice/clark.hpp"
#include "tollsweep/choice/mendell_elston.hpp"

namespace tollsweep {

Chooser::Chooser(const ChoiceSets& sets, ChoiceMethod method, int ghk_points)
    : sets_(&sets),
      method_(method == ChoiceMethod::kMonteCarlo ? ChoiceMethod::kMendellElston : method) {
  if (method == ChoiceMethod::kGhk) {
    ghk_.emplace(ghk_points, sets.sets.empty() ? 1 : sets.sets.back().size);
  }
}

void Chooser::choose(const Vector& cost, bool with_jacobian, Choices& choices) const {
  choose_in(*sets_, cost, with_jacobian, choices);
}

void Chooser::choose_in(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
                        Choices& choices) const {
  if (ghk_) {
    choose_each(sets, cost, with_jacobian, *ghk_, choices);
  } else if (method_ == ChoiceMethod::kClark) {
    choose_each(sets, cost, with_jacobian, clark_chance, choices);
  } else {
    mendell_elston_choices(sets, cost, with_jacobian, choices);
  }
}

double Chooser::expected_cost(const ChoiceSet& set, const Vector& cost,
                              std::span<double> gradient) const {
  const ChoiceView choice = sets_->view(set, cost);
  if (method_ == ChoiceMethod::kMendellElston) return mendell_elston_expected_cost(choice, gradient);

  // Stein's lemma gives E[min C] = sum_k P_k c_k - sum_jk spread_jk (dP_k / dc_j) / 2.
  ChoiceSets alone({set.size});
  std::copy_n(choice.spread, set.size * set.size, &alone.spread[alone.sets[0].first_cell]);
  Choices choices(alone);
  Vector excess(set.size);
  for (int k = 0; k < set.size; ++k) excess[k] = choice.cost[k] - choice.cost[0];
  const auto evaluate = [&] {
    choose_in(alone, excess, true, choices);
    return dot(excess, choices.probability) - 0.5 * dot(alone.spread, choices.jacobian);
  };
  const double value = evaluate();
  if (ghk_) {  // Here the probabilities are the derivative, to within the simulation error.
    std::copy_n(choices.probability.begin(), set.size, gradient.begin());
    return choice.cost[0] + value;
  }
  const double step = 1e-5 * std::sqrt(choice.spread[1]);
  for (int k = 0; k < set.size; ++k) {
    const double middle = std::exchange(excess[k], excess[k] + step);
    const double above = evaluate();
    excess[k] = middle - step;
    gradient[k] = (above - evaluate()) / (2 * step);
    excess[k] = middle;
  }
  return choice.cost[0] + value;
}

}  // namespace tollsweep
