// Which nodes of a GMNS network stand for zones.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/tables/table.hpp"

namespace tollsweep {

// Sets the zones' nodes and the end nodes of `links`, whose rows are read.
void read_zones(Table& nodes, Reading& reading, LinkFile& links);

}  // namespace tollsweep
