// The tables that compare scenarios.
#pragma once

#include "store/exports/point_walk.hpp"

namespace tollsweep {

void write_scenarios(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_outcomes(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_risk(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_influence(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_designs(const Snapshot& store, const PointWalk& walk, TableWriter& out);

}  // namespace tollsweep
