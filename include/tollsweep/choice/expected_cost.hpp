// The expected least perceived cost of one choice.
#pragma once

#include "tollsweep/choice/chooser.hpp"

namespace tollsweep {

// `gradient` receives the derivative by each cost.
//
// In the probit model that derivative is the choice probability. Approximate probabilities are not
// quite the gradient of anything, and a direct formula then strays from them by a percent, which
// moves a welfare optimum. So the direct formula is used only at the costs `anchor`, and the
// probabilities are integrated along the straight line from there.
double expected_least_cost(const Chooser& chooser, const ChoiceView& choice, const double* anchor,
                           std::span<double> gradient);

}  // namespace tollsweep
