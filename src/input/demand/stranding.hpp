// Why trips have no route.
#pragma once

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// The cause, and what would mend it. There is no route between the two nodes.
std::string why_no_route(const Network& network, int origin, int destination);

// A banned turn on a route that would do but for those, or nothing. It avoids the `barred` links.
std::string banned_turn_between(const Network& network, int origin, int destination,
                                const std::vector<int>& barred = {});

}  // namespace tollsweep
