// The tables of a calibration. Those of any other study have no rows.
#pragma once

#include "store/exports/point_walk.hpp"

namespace tollsweep {

void write_calibration(const Snapshot& store, const PointWalk& walk, TableWriter& out);
// These two are of the candidate that is chosen.
void write_count_table(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_factors(const Snapshot& store, const PointWalk& walk, TableWriter& out);

}  // namespace tollsweep
