#include "tollsweep/network/adjustment.hpp"

namespace tollsweep {

void adjust(const Adjustment& adjustment, Network& network) {
  for (int pair = 0; pair < size_of(adjustment.trips); ++pair)
    network.pairs.at(pair).trips *= adjustment.trips[pair];
  for (int index = 0; index < network.link_count(); ++index) {
    Link& link = network.links[index];
    const int road = network.road_of(index);
    if (!adjustment.capacity.empty()) link.capacity *= adjustment.capacity.at(road);
    if (adjustment.free_flow_time.empty()) continue;
    link.free_flow_time *= adjustment.free_flow_time.at(road);
    link.delay *= adjustment.free_flow_time[road];
  }
}

Adjustment in_place_of(const Adjustment& earlier, Adjustment wanted) {
  for (const auto member :
       {&Adjustment::trips, &Adjustment::free_flow_time, &Adjustment::capacity}) {
    const Vector& old = earlier.*member;
    if (!old.empty()) (wanted.*member).resize(old.size(), 1.0);
    for (int index = 0; index < size_of(old); ++index) (wanted.*member)[index] /= old[index];
  }
  return wanted;
}

}  // namespace tollsweep
