// A batch is 32 sampled travellers of one origin, one in each vector lane.
//
// Its two halves are drawn independently. The difference between them is therefore a draw of the
// sampling error itself, even where an origin has only one batch.
#pragma once

#include <cstdint>
#include <vector>

namespace tollsweep {

inline constexpr int kBatchLanes = 32;
inline constexpr int kHalfLanes = kBatchLanes / 2;

inline constexpr int kLineBytes = 64;  // Of the processor's cache.

template <typename Value>
struct alignas(kLineBytes) PerLane {
  Value lane[kBatchLanes];
};

using Floats = PerLane<float>;
using Counts = PerLane<std::int32_t>;

// A sum over batches. Each entry has two lanes of one half, which makes it one line of the cache.
// Whole numbers wrap, and are to be read as unsigned.
template <typename Value>
struct alignas(kLineBytes) LaneSums {
  static constexpr int kPerHalf = kHalfLanes / 2;

  Value lane[2 * kPerHalf];
};

// Standard normal errors. A link's errors in a batch are one entry, chosen by a hash of the two.
//
// Each half of an entry has one value from each sixteenth of the distribution, in pairs of opposite
// sign, which removes about half of the noise. Over the entries, each lane has evenly spread
// quantiles.
class NoisePool {
 public:
  struct View {
    // `tag` stands for the arc and `key`, which is odd, for the batch.
    const Floats& errors(std::uint32_t tag, std::uint32_t key) const {
      return entries[(tag * key) >> (32 - kIndexBits)];
    }

    const Floats* entries;
  };

  static constexpr float kBeyondAny = 4;  // No error is as large.

  explicit NoisePool(std::uint64_t seed);

  View view() const { return {entries_.data()}; }

 private:
  // Small enough for the processor's cache, and large enough to reach 3.3 deviations.
  static constexpr int kIndexBits = 10;

  std::vector<Floats> entries_;
};

}  // namespace tollsweep
