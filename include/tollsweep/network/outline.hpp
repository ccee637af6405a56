// A polygon round some nodes, which leaves the others out.
#pragma once

#include <vector>

#include "tollsweep/network/area.hpp"

namespace tollsweep {

// Its edge runs midway between the nodes within and those without. Nodes with no position take no
// part, and of several at one position, any that is within decides.
std::vector<Area::Polygon> outline_of(const std::vector<Position>& positions,
                                      const std::vector<bool>& within);

}  // namespace tollsweep
