// Kinds of traveller, who differ in what time is worth to them and in the road space they take.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// In money per hour.
struct ValueOfTime {
  enum class Shape : std::uint8_t { kFixed, kLognormal, kUniform };

  Shape shape = Shape::kFixed;
  double centre = 1;  // The median.
  double spread = 0;  // The deviation of the logarithm, or half the uniform range.

  bool varies() const { return spread > 0; }
  double mean() const { return mean_between(0, 1); }

  // The value that this share of the travellers lies below. `share` is within (0, 1).
  double quantile(double share) const;

  // The mean of the travellers between two such shares.
  double mean_between(double low, double high) const;
  // The shares, from 0 to 1, that cut the travellers into `parts`. The few with the highest values
  // of a lognormal hold much of all the value, so the parts are narrower there.
  Vector cuts(int parts) const;
};

struct UserClass {
  std::string name;
  ValueOfTime value_of_time = {};
  double pce = 1;  // Passenger-car equivalents of one vehicle.
  double toll_multiplier = 1;
  double elasticity = 0;
  std::vector<int> banned = {};  // Roads.
  double retiming = 0;           // Per minute; see DemandRule.

  bool responds() const { return elasticity != 0 || retiming != 0; }
};

void fields(auto& archive, Either<UserClass> auto& users) {
  archive(users.name, users.value_of_time.shape, users.value_of_time.centre,
          users.value_of_time.spread, users.pce, users.toll_multiplier, users.elasticity,
          users.banned);
  archive.later(users.retiming);
}

}  // namespace tollsweep
