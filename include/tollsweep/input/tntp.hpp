// The net and trips files of the Transportation Networks for Research collection.
#pragma once

#include "tollsweep/input/reading.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

enum class TntpKind { kNone, kNet, kTrips };

TntpKind tntp_kind(const TextFile& file);

// A link's id is its row number, from 1.
LinkFile read_tntp_net(const TextFile& file, Reading& reading);

TripFile read_tntp_trips(const TextFile& file, Reading& reading);

}  // namespace tollsweep
