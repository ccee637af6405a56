// How far modelled flows are from the counts.
#pragma once

#include <vector>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

inline constexpr double kGoodGeh = 5;

// Each is missing where the counts give it no meaning.
struct CountMatch {
  // Whether the model explains the counts at all.
  bool fits() const;

  double rmse = kMissing;
  double percent_rmse = kMissing;
  double r_squared = kMissing;
  double flow_over_count = kMissing;
  double geh_under_5 = kMissing;  // This and the next are shares of the counts.
  // Within 100 vehicles an hour below 700, within 15% up to 2,700, and within 400 above that.
  double within_flow_bands = kMissing;
};

// `flows` is per count. The network tells how long each lasted.
CountMatch match_of(const Network& network, const std::vector<Count>& counts, const Vector& flows);

// Of its periods; one where the network has none.
double hours_of(const Network& network, const Count& count);
// Of an hour's vehicles.
double geh_of(const Network& network, const Count& count, double flow);

// Per count, its standard deviation about a right model. Only those that are `seen` set the scale.
Vector errors_of(const std::vector<Count>& counts, const std::vector<bool>& seen);

}  // namespace tollsweep
