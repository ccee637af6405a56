// What physics says about a table whose units and conventions are not stated, or are misstated.
#pragma once

#include "input/links/gmns/road_table.hpp"

namespace tollsweep {

// A link whose time is to come from its length and speed.
struct Stretch {
  double length;
  double speed;
  Position from;
  Position to;
};

// The time that one unit of length takes at unit speed. Throws where the evidence is unclear.
double time_per_unit(const std::string& file, double units_per_hour,
                     const std::vector<Stretch>& stretches, const RoadConventions& conventions,
                     Reading& reading);

// The units per hour of a column of times that has no stated unit. `ratios` are its times over
// length / speed, for the links that have all three.
double units_per_hour_of(const std::string& file, const Vector& ratios, Reading& reading);

struct Section {
  double capacity;
  double lanes;
  std::string_view kind;  // Of road.
};

// Whether the capacities are those of one lane, and not of the whole link.
bool capacity_is_per_lane(const std::string& file, const std::vector<Section>& sections,
                          const RoadConventions& conventions, Reading& reading);

}  // namespace tollsweep
