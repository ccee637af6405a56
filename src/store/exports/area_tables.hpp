// The tables of the areas that were found. They are those of base, which every scenario keeps.
#pragma once

#include "store/exports/point_walk.hpp"

namespace tollsweep {

// A row for each node, or where the writer draws, a polygon for each area.
void write_areas(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_area_front(const Snapshot& store, const PointWalk& walk, TableWriter& out);
// For the report's map: each link that an area holds or charges, and whether it touches the given
// one.
void write_area_links(const Snapshot& store, const PointWalk& walk, TableWriter& out);

}  // namespace tollsweep
