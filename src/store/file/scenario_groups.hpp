// The group /study/scenarios: each set's changes to the one network, and any other trip tables.
#pragma once

#include "store/file/array_writer.hpp"
#include "tollsweep/study/scenario.hpp"

namespace tollsweep {

void write_scenario_groups(hid_t study_group, const Scenarios& scenarios, const Network& network);
// The group must be there.
Scenarios read_scenario_groups(hid_t study_group, const Network& network);

}  // namespace tollsweep
