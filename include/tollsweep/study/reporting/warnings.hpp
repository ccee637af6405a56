// What a user must be told before trusting a study's results.
#pragma once

#include "tollsweep/study/reporting/outcome.hpp"

namespace tollsweep {

// Failed tasks, unconverged points and missed accuracy. `with_gaps` first says that the study is
// partial, where it is.
std::vector<std::string> warnings_of(const Study& study, const Outcome& outcome, bool with_gaps);

}  // namespace tollsweep
