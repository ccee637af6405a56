// The tables that a run ends with.
#pragma once

#include <string>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// The no-toll results and the optimal tolls. Long tables are cut to their best rows.
std::string summary_of(const Study& study, const Results& results);

}  // namespace tollsweep
