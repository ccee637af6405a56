// What a calibration ends with.
#pragma once

#include <string>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

std::string calibration_summary(const Study& study, const Results& results);

}  // namespace tollsweep
