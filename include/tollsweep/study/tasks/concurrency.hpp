// How much of a study can be solved at the same time.
#pragma once

#include "tollsweep/study/study.hpp"

namespace tollsweep {

// About the most tasks that wait for no other at one time. More ranks than this would idle.
std::int64_t most_tasks_at_once(const Study& study);

// How many a rank with these threads runs side by side. Each task has its own flows in memory, so
// several threads share one on a large network.
int tasks_at_once(const Study& study, int threads);

}  // namespace tollsweep
