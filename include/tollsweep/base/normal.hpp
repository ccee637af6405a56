// The standard normal distribution.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace tollsweep {

// Beyond this many deviations a tail, under 1e-23, counts as empty. That keeps products of tails
// clear of slow subnormal numbers.
inline constexpr double kTailEnd = 10;
inline constexpr double kLeastChance = 1e-40;
inline constexpr double kPeakDensity = std::numbers::inv_sqrtpi / std::numbers::sqrt2;

inline double normal_density(double z) { return kPeakDensity * std::exp(-0.5 * z * z); }
inline double normal_below(double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); }
// Its inverse. `share` is within (0, 1).
double normal_quantile(double share);

// Mills's ratio, normal_below(-x) / normal_density(x) for x in [0, kTailEnd], as a polynomial in
// u = (kMillsSlope x - kMillsPole) / (x + kMillsPole), which runs over [-1, 1].
inline constexpr double kMillsPole = 4;
inline constexpr double kMillsSlope = 1 + 2 * kMillsPole / kTailEnd;
using MillsPolynomial = std::array<double, 16>;
const MillsPolynomial& mills_polynomial();

}  // namespace tollsweep
