// What users have added to a store: groups, arrays and attributes.
#pragma once

#include <filesystem>

#include "tollsweep/input/tables/hdf5.hpp"

namespace tollsweep {

// Copies into `file` all of theirs that the store at `earlier` holds. Throws hdf5::Error where that
// cannot be read.
void copy_annotations(const std::filesystem::path& earlier, hid_t file);

}  // namespace tollsweep
