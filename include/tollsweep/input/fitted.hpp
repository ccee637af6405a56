// A folder of fitted inputs, as a calibration writes it. It has either file, or both.
//
//   trips.csv   origin, destination, trips, prior_trips, and perhaps class and period
//   links.csv   link_id, and free_flow_time_factor, capacity_factor or both
#pragma once

#include <filesystem>

#include "tollsweep/input/reading.hpp"
#include "tollsweep/network/adjustment.hpp"

namespace tollsweep {

inline constexpr const char* kFittedTrips = "trips.csv";
inline constexpr const char* kFittedLinks = "links.csv";

// A pair's factor is its row's trips over its prior_trips, and what has no row stays as it is. With
// `compares`, it warns where the network's trips are not that prior, or a multiple of it.
Adjustment read_fitted(const std::filesystem::path& folder, const Network& network, bool compares,
                       Reading& reading);

}  // namespace tollsweep
