// Demand in the Open Matrix format.
#pragma once

#include "tollsweep/input/findings.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

bool is_hdf5_file(const std::filesystem::path& path);

// The lookup gives the zone of each row and column. With none, the zones are 1, 2, 3 and so on.
TripFile read_omx(const NetworkSource& source, Findings& findings);

}  // namespace tollsweep
