// The values that a store shows for each kind of point. Arrays and exports share their names.
#pragma once

#include <vector>

#include "tollsweep/study/reporting/count_fit.hpp"

namespace tollsweep {

struct Column {
  const char* name;
  double (*value)(const Point&);
};

using Columns = std::vector<Column>;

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
