#include "tollsweep/study/levels.hpp"

#include <algorithm>
#include <charconv>

#include "tollsweep/base/random.hpp"

namespace tollsweep {

double Levels::operator[](std::int64_t index) const {
  if (!values_.empty()) return values_[index];
  if (index == 0 || index == count_ - 1) return index == 0 ? from_ : to_;
  double value =
      from_ + (to_ - from_) * (static_cast<double>(index) / static_cast<double>(count_ - 1));
  char digits[32];
  const char* end =
      std::to_chars(digits, std::end(digits), value, std::chars_format::scientific, 14).ptr;
  std::from_chars(digits, end, value);
  return value;
}

double Levels::highest() const { return values_.empty() ? to_ : std::ranges::max(values_); }

std::uint64_t Levels::fingerprint() const { return hash_of(values_, from_, to_, count_); }

}  // namespace tollsweep
