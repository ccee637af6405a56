// The numbers of one entry of `scenarios`.
#pragma once

#include "study/reading/setting.hpp"
#include "tollsweep/study/scenario.hpp"

namespace tollsweep {

// Sets the kind, the size and the values; the set has its fits. Fails where there are more
// scenarios than `room`.
void read_values(const Setting& entry, std::uint64_t seed, int room, ScenarioSet& set);

}  // namespace tollsweep
