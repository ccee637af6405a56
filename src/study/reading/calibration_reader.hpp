// The `calibrate` section of a study.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/calibration/calibration.hpp"

namespace tollsweep {

// The set of scenarios that holds a calibration's draws.
inline constexpr const char* kDrawsName = "calibration";

Calibration read_calibration(const Setting& root, const Network& network,
                             const LinkSelector& selector, Findings& findings);

}  // namespace tollsweep
