// Demand in the Open Matrix format.
#pragma once

#include "tollsweep/input/findings.hpp"
#include "tollsweep/input/network_source.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

// The lookup gives the zone of each row and column. With none, the zones are 1, 2, 3 and so on.
TripFile read_omx(const DemandSource& source, Findings& findings);

}  // namespace tollsweep
