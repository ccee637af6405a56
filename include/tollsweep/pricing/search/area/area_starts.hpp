// Where a search for an area begins. A small cordon and a large one are different hills.
#pragma once

#include <vector>

#include "tollsweep/pricing/search/area/area_space.hpp"

namespace tollsweep {

struct AreaStarts {
  // Those that may be charged: rings of growing size round the least area, the narrowest line
  // between each two, and the largest area. None where no area can meet `max_links`.
  std::vector<NodeMask> areas;
  int fewest_links = 0;  // Of any that was looked at and has some.
};

// `least` is the space's least area.
AreaStarts area_starts(const AreaSpace& space, const NodeMask& least);

}  // namespace tollsweep
