// Who may use a GMNS link, and in which directions.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/table.hpp"

namespace tollsweep {

// Per row, whether its allowed uses leave out cars.
std::vector<bool> closed_to_cars(Table& table, const std::optional<TextFile>& use_group,
                                 Reading& reading);

// `links` has one link for each row. Turns those round, and adds those twins, that the table asks.
void apply_directions(Table& table, Reading& reading, LinkFile& links);

// The same road the other way.
LinkRow reverse_of(LinkRow link);

}  // namespace tollsweep
