#include "tollsweep/network/user_class.hpp"

#include "tollsweep/base/normal.hpp"

namespace tollsweep {

double ValueOfTime::quantile(double share) const {
  if (shape != Shape::kLognormal) return centre + spread * (2 * share - 1);
  return centre * std::exp(spread * normal_quantile(share));
}

double ValueOfTime::mean_between(double low, double high) const {
  if (shape != Shape::kLognormal) return quantile(0.5 * (low + high));
  // The part of a lognormal's mean that lies below z deviations is Phi(z - sigma).
  const auto part_below = [&](double share) {
    if (share <= 0 || share >= 1) return share;
    return normal_below(normal_quantile(share) - spread);
  };
  return centre * std::exp(0.5 * spread * spread) * (part_below(high) - part_below(low)) /
         (high - low);
}

// The parts are equal in a mix of their share of the travellers and their share of the value.
Vector ValueOfTime::cuts(int parts) const {
  constexpr double kFarthest = 12;  // Deviations.
  constexpr int kHalvings = 44;
  constexpr double kWeightOfValue = 0.3;  // No part is then above 1 / 0.7 of an even one.
  Vector shares(parts + 1);
  for (int part = 0; part <= parts; ++part) {
    const double even = shares[part] = 1.0 * part / parts;
    if (shape != Shape::kLognormal || part == 0 || part == parts) continue;
    double z = 0;
    for (int halving = 1; halving <= kHalvings; ++halving) {
      const bool too_high =
          std::lerp(normal_below(z), normal_below(z - spread), kWeightOfValue) > even;
      z += std::ldexp(too_high ? -kFarthest : kFarthest, -halving);
    }
    shares[part] = normal_below(z);
  }
  return shares;
}

}  // namespace tollsweep
