// The `network` section of a study, and what else bears on the reading of its files.
#pragma once

#include "study/reading/setting.hpp"
#include "tollsweep/input/network_source.hpp"

namespace tollsweep {

// See ReadingOptions for `calibrates`.
NetworkSource read_network_source(const Setting& root, const std::filesystem::path& folder,
                                  bool calibrates);

}  // namespace tollsweep
