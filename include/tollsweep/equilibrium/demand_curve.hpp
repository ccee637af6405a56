// Demand of constant elasticity: trips = table's trips * (cost / no-toll cost)^elasticity.
#pragma once

#include <algorithm>
#include <cmath>

namespace tollsweep {

// Demand grows to at most this many times its table's, so that a cost near zero stays harmless.
inline constexpr float kMostDemandGrowth = 16;

// Each function takes the ratio of the cost to the no-toll cost.
struct DemandCurve {
  double least_ratio() const { return std::pow(double{kMostDemandGrowth}, 1 / elasticity); }

  // The trips over those of the table.
  double share(double ratio) const { return std::pow(std::max(ratio, least_ratio()), elasticity); }
  double slope(double ratio) const {
    return ratio > least_ratio() ? elasticity * share(ratio) / ratio : 0;
  }

  // One plus the integral of `share` from a ratio of one: the users' cost over that with no toll.
  double area(double ratio) const {
    const double bounded = std::max(ratio, least_ratio());
    const double power = 1 + elasticity;
    const double rise =
        power == 0 ? std::log(bounded) : std::expm1(power * std::log(bounded)) / power;
    return 1 + rise + (ratio - bounded) * share(ratio);
  }

  double elasticity;  // Below zero.
};

}  // namespace tollsweep
