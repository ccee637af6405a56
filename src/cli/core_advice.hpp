// What a run says of its ranks and threads.
#pragma once

#include "tollsweep/cluster/crew.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Such as "3 ranks with 8 threads each".
std::string describe(const Crew& crew);

// Says where most of the ranks or cores will idle, and what to ask for instead.
void advise_on_cores(const Study& study, const Crew& crew);

}  // namespace tollsweep
