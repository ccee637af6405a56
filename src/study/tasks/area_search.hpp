// The search for an area, in rounds of tasks.
//
// Several starts each climb by the moves that their best area suggests, and moves that gained are
// tried together. Then the climbers dwindle to one. The best few areas are judged on a finer model,
// and the optimum is solved afresh for the winner. Another scenario keeps the area of base.
#pragma once

#include "tollsweep/study/tasks/search.hpp"

namespace tollsweep {

inline constexpr int kAreasPerRound = 16;

Needs replay_area_search(const Study& study, Search& search, const Results& results);

}  // namespace tollsweep
