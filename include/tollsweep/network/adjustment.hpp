// Factors on a network's trips and links, as a calibration finds them.
#pragma once

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// Each is empty where it changes nothing.
struct Adjustment {
  Vector trips = {};           // Per pair.
  Vector free_flow_time = {};  // Per road, like the next. The delay goes with it.
  Vector capacity = {};
};

void adjust(const Adjustment& adjustment, Network& network);

// What turns a network that has `earlier` into one that has `wanted` instead.
Adjustment in_place_of(const Adjustment& earlier, Adjustment wanted);

void fields(auto& archive, Either<Adjustment> auto& adjustment) {
  archive(adjustment.trips, adjustment.free_flow_time, adjustment.capacity);
}

}  // namespace tollsweep
