// The Mendell-Elston approximation. An alternative is best when every rival's margin over it is
// positive. The margins are conditioned on one after another, in the order of the alternatives,
// and those that remain are treated as normal again each time. docs/model.md has the formulas.
#pragma once

#include <string>

#include "tollsweep/choice/choice_sets.hpp"

namespace tollsweep {

// The scalar reference.
ChanceOfBest mendell_elston_chance;

// The same probabilities for all sets, with the widest vector instructions of this processor.
void mendell_elston_choices(const ChoiceSets& sets, const Vector& cost, bool with_jacobian,
                            Choices& choices);

// The instruction set that the vector kernels use, such as AVX2.
std::string vector_instructions();

}  // namespace tollsweep
