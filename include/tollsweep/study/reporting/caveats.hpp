// What a reader must know of an optimum before acting on it.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// Those whose toll is the highest that the scheme's search allows.
std::vector<int> arcs_at_max(const Scheme& scheme, const Design& design);

// Whether its benefit cannot be told from zero.
bool is_uncertain(const Point& point);

// Whole sentences, or nothing. `optimum` is from `optimum_points`.
std::string caveats_on(const Study& study, const Scheme& scheme, const Point& optimum);

}  // namespace tollsweep
