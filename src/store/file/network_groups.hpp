// The groups /network and /demand.
#pragma once

#include "store/file/array_writer.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

Dimension link_dimension(hid_t group, const Network& network);

void write_network_groups(hid_t file, const Network& network);
Network read_network_groups(hid_t file);

}  // namespace tollsweep
