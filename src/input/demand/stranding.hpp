// Why trips have no route.
#pragma once

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// The cause, and what would mend it. There is no route between the two nodes.
std::string why_no_route(const Network& network, int origin, int destination);

}  // namespace tollsweep
