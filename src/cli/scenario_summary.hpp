// What a run says of its scenarios.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

struct ScenarioSummary {
  std::map<const Scheme*, std::string> words;  // A paragraph for each set.
  std::string table;                           // It compares the schemes.
};

// It is of one alpha, and of each scheme's leading links. Sets `cut` where that leaves something
// out.
ScenarioSummary scenario_summary(const Study& study, const Results& results, bool& cut);

}  // namespace tollsweep
