// Who may use a GMNS link, and in which directions.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/tables/table.hpp"

namespace tollsweep {

struct Access {
  std::vector<bool> closed;              // Per row: whether no class may use it.
  std::vector<std::vector<int>> barred;  // Per row that is open: the classes that may not.
};

// A class that the allowed uses name goes by its name, and any other as a car.
Access read_access(Table& table, const std::optional<TextFile>& use_group, Reading& reading);

// `links` has one link for each row. Turns those round, and adds those twins, that the table asks.
void apply_directions(Table& table, Reading& reading, LinkFile& links);

// The same road the other way.
LinkRow reverse_of(LinkRow link);

}  // namespace tollsweep
