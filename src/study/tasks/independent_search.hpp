// A toll for each link: the trials from which the search for them goes on to its optimum.
#pragma once

#include "tollsweep/study/tasks/search.hpp"

namespace tollsweep {

// It climbs from the numbered starts, and tries links alone. Where tolls have a cost, it then drops
// links from the best of the former, and adds some to the best of the latter.
Needs replay_independent_search(const Study& study, const Scheme& scheme, Situation at,
                                const Results& results);

}  // namespace tollsweep
