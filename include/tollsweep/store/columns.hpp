// The values that a store shows for each kind of point. Arrays and exports share their names.
#pragma once

#include <vector>

#include "tollsweep/study/count_fit.hpp"

namespace tollsweep {

struct Column {
  const char* name;
  double (*value)(const Point&);
};

using Columns = std::vector<Column>;

// A profile task's points. Those of format 1 may lack a benefit, which is then measured against the
// baseline, or on sampled routes against the curve's toll of zero where it has one.
std::vector<Point> profile_points(const Study& study, const Results& results, const TaskKey& key);

Columns baseline_columns();
Columns profile_columns(const Study& study);
Columns optimum_columns();
Columns regret_columns();
Columns robust_columns();

struct ListColumn {
  const char* name;
  Point::List list;
};

using ListColumns = std::vector<ListColumn>;

ListColumns class_lists();
ListColumns zone_lists();
ListColumns pair_lists();

}  // namespace tollsweep
