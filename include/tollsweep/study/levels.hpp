// A list of numbers, or an even range that takes no memory however long it is.
#pragma once

#include <cstdint>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"

namespace tollsweep {

class Levels {
 public:
  Levels() = default;
  explicit Levels(Vector values) : values_(std::move(values)), count_(std::ssize(values_)) {}
  Levels(double from, double to, std::int64_t points) : from_(from), to_(to), count_(points) {}

  std::int64_t size() const { return count_; }

  // Inner points of a range are rounded to 15 digits, so that 0.07 is not 0.07000000000000001.
  double operator[](std::int64_t index) const;

  // Zero where there are none.
  double highest() const;

  std::uint64_t fingerprint() const;

  bool is_range() const { return values_.empty() && count_ > 0; }

  friend void fields(auto& archive, Either<Levels> auto& levels) {
    archive(levels.values_, levels.from_, levels.to_, levels.count_);
  }

 private:
  Vector values_;
  double from_ = 0;
  double to_ = 0;
  std::int64_t count_ = 0;
};

}  // namespace tollsweep
