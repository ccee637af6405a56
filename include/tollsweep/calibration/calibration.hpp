// What a study says about fitting its inputs to its counts.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

struct Calibration {
  bool adjusts_links() const { return free_flow_time || capacity; }

  bool demand = true;  // These three say what is adjusted.
  bool free_flow_time = false;
  bool capacity = false;
  std::vector<std::string> groups = {};  // The links of each share their factors.
  std::vector<int> group_of = {};        // Per road.
  // Those to choose among. Each is a deviation of the logarithm of a factor, before any count is
  // seen.
  Vector doubts = {};
  int folds = 0;  // Zero in a study that is not a calibration.
  int draws = 0;
};

void fields(auto& archive, Either<Calibration> auto& c) {
  archive(c.demand, c.free_flow_time, c.capacity, c.groups, c.group_of, c.doubts, c.folds, c.draws);
}

}  // namespace tollsweep
