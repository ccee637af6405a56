#include "tollsweep/equilibrium/trees/batch.hpp"

#include <boost/math/distributions/normal.hpp>

#include "tollsweep/base/random.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {
namespace {

// The middles of `count` equally likely slices of the upper half, stretched to a variance of one.
Vector even_magnitudes(int count) {
  Vector values;
  for (int slice = 0; slice < count; ++slice) {
    values.push_back(
        boost::math::quantile(boost::math::normal(), 0.5 + 0.5 * (slice + 0.5) / count));
  }
  const double deviation = std::sqrt(dot(values, values) / count);
  for (double& value : values) value /= deviation;
  return values;
}

}  // namespace

NoisePool::NoisePool(std::uint64_t seed) : entries_(1 << kIndexBits) {
  constexpr int kStrata = kHalfLanes / 2;
  const int squares = size_of(entries_) / kHalfLanes;
  const Vector magnitudes = even_magnitudes(squares * kStrata);
  Random random(seed);
  for (int first_lane = 0; first_lane < kBatchLanes; first_lane += kHalfLanes) {
    std::vector<std::vector<int>> slices(std::size_t{kStrata} * kStrata);  // By lane and stratum.
    for (std::vector<int>& order : slices) order = random.permutation(squares);
    const std::vector<int> places = random.permutation(size_of(entries_));
    auto place = places.begin();
    // In a Latin square every lane meets every stratum. Each row serves twice, with opposite signs.
    for (int square = 0; square < squares; ++square) {
      const std::vector<int> column = random.permutation(kStrata);
      const std::vector<int> symbol = random.permutation(kStrata);
      for (int row = 0; row < kStrata; ++row) {
        float* one = entries_[*place++].lane + first_lane;
        float* other = entries_[*place++].lane + first_lane;
        for (int lane = 0; lane < kStrata; ++lane) {
          const int stratum = symbol[(row + column[lane]) % kStrata];
          const double size =
              magnitudes[stratum * squares + slices[lane * kStrata + stratum][square]];
          one[lane] = other[lane + kStrata] = static_cast<float>(random() % 2 == 0 ? size : -size);
          other[lane] = one[lane + kStrata] = -one[lane];
        }
      }
    }
  }
}

}  // namespace tollsweep
