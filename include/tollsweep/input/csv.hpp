// Our own link table, and demand tables in our layout or that of GMNS.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/text_file.hpp"

namespace tollsweep {

bool is_link_table(const TextFile& file);
bool is_demand_table(const TextFile& file);

LinkFile read_csv_links(const TextFile& file, char decimal_mark);
TripFile read_csv_demand(const TextFile& file, char decimal_mark);

}  // namespace tollsweep
