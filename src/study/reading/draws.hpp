// Draws of doubtful inputs.
#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "study/reading/setting.hpp"

namespace tollsweep {

// The value that a share of the draws lies below. The share is within (0, 1).
using Distribution = std::function<double(double share)>;

bool is_distribution(const Setting& setting);

// Fails unless every draw is within [least, most].
Distribution read_distribution(const Setting& setting, double least, double most);

// Per dimension, the first points of Sobol's sequence under Owen's scrambling, within (0, 1).
std::vector<Vector> scrambled_sobol(int dimensions, int points, std::uint64_t seed);

}  // namespace tollsweep
