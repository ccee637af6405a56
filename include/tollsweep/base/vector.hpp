// Plain vectors of numbers, indexed by dense int ids.
#pragma once

#include <cmath>
#include <limits>
#include <numeric>
#include <span>
#include <vector>

namespace tollsweep {

using Vector = std::vector<double>;

inline constexpr double kInfinity = std::numeric_limits<double>::infinity();
// Marks a value that is absent. It is never the result of a calculation.
inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();

template <typename Container>
int size_of(const Container& container) {
  return static_cast<int>(container.size());
}

// The sum of products over the length of `a`; `b` may be longer.
inline double dot(std::span<const double> a, std::span<const double> b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

template <typename Value>
void add_to(Value* sums, const std::vector<Value>& more) {
  for (const Value value : more) *sums++ += value;
}

inline double sum(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0);
}

}  // namespace tollsweep
