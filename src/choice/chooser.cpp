#include "tollsweep/choice/chooser.hpp"

#include "tollsweep/choice/clark.hpp"
#include "tollsweep/choice/mendell_elston.hpp"

namespace tollsweep {

Chooser::Chooser(ChoiceMethod method, int ghk_points, int most_alternatives) : method_(method) {
  if (method == ChoiceMethod::kGhk) ghk_.emplace(ghk_points, most_alternatives);
}

void Chooser::choose(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
                     Choices& choices) const {
  if (ghk_) {
    choose_each(sets, cost, with_jacobian, *ghk_, choices);
  } else if (method_ == ChoiceMethod::kClark) {
    choose_each(sets, cost, with_jacobian, clark_chance, choices);
  } else {
    mendell_elston_choices(sets, cost, with_jacobian, choices);
  }
}

}  // namespace tollsweep
