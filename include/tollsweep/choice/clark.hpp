// Clark's approximation: the least of two normal variables is treated as normal, and the rivals'
// margins are folded in one at a time, in the order of the alternatives.
#pragma once

#include "tollsweep/choice/choice_sets.hpp"

namespace tollsweep {

ChanceOfBest clark_chance;

}  // namespace tollsweep
