// The robust design of a set of scenarios. Each design that it tries is a round of tasks, one for
// each scenario, so no rank holds more than one scenario's model.
#pragma once

#include "tollsweep/study/tasks/search.hpp"

namespace tollsweep {

Needs replay_compromise(const Study& study, Search& search, const Results& results);

}  // namespace tollsweep
