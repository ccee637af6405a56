// The net and trips files of the Transportation Networks for Research collection.
#pragma once

#include "tollsweep/input/rows.hpp"
#include "tollsweep/input/text_file.hpp"

namespace tollsweep {

enum class TntpKind { kNone, kNet, kTrips };

TntpKind tntp_kind(const TextFile& file);

// A link's id is its row number, from 1.
LinkFile read_tntp_net(const TextFile& file, char decimal_mark, Findings& findings);

TripFile read_tntp_trips(const TextFile& file, char decimal_mark, Findings& findings);

}  // namespace tollsweep
