// The files that lie beside a network's links.
#pragma once

#include "tollsweep/input/reading.hpp"

namespace tollsweep {

// City_node.tntp beside City_net.tntp, or nodes.csv beside links.csv. Empty where there is none.
std::filesystem::path node_file_beside(const std::filesystem::path& links);

// Names those that may describe the network and were not read.
void warn_of_unread_files(Reading& reading);

}  // namespace tollsweep
