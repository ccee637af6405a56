// The tables of points. Each row names its scenario.
#pragma once

#include "store/exports/point_walk.hpp"

namespace tollsweep {

void write_baselines(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_profiles(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_optima(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_tolls(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_flows(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_turns(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_classes(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_periods(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_zones(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_pairs(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_requirements(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_regret(const Snapshot& store, const PointWalk& walk, TableWriter& out);
void write_robust(const Snapshot& store, const PointWalk& walk, TableWriter& out);

}  // namespace tollsweep
