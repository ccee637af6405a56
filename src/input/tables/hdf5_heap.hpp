// Reads strings of variable length without the library's help.
//
// They lie in heaps that have no checksums, and the library trusts the sizes and indices that it
// finds there. One damaged byte can make it crash, or loop for ever.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/input/tables/hdf5.hpp"

namespace tollsweep::hdf5 {

// The dataset has `count` of them. Throws Error where they are damaged.
std::vector<std::string> read_heap_texts(hid_t dataset, std::size_t count);

}  // namespace tollsweep::hdf5
