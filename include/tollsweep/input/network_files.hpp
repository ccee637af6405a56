// Reads a network in any supported format, which it tells from the files' contents.
#pragma once

#include "tollsweep/input/network_assembly.hpp"

namespace tollsweep {

AssembledNetwork read_network(const NetworkSource& source, Findings& findings);

}  // namespace tollsweep
