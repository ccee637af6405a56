// What a run says of its scenarios.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// One table that compares the schemes over each set, and a sentence for each. It is of one alpha,
// and of each scheme's leading links. Sets `cut` where that leaves something out.
std::string scenario_summary(const Study& study, const Results& results, bool& cut);

}  // namespace tollsweep
