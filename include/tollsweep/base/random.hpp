// Hashes and random numbers that are the same on every machine. Stores hold these hashes, so a
// change here is a change of the store format.
#pragma once

#include <bit>
#include <cstdint>
#include <limits>
#include <ranges>
#include <type_traits>
#include <vector>

namespace tollsweep {

inline constexpr std::uint64_t kGoldenGamma = 0x9e3779b97f4a7c15ULL;

// The SplitMix64 finaliser: a bijection that spreads every input bit over the output.
constexpr std::uint64_t scramble(std::uint64_t bits) {
  bits += kGoldenGamma;
  bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31);
}

// Folds a number, an enum, a string or any nesting of ranges of them into `state`.
template <typename T>
void hash_into(std::uint64_t& state, const T& value) {
  if constexpr (std::ranges::range<T>) {
    hash_into(state, std::ranges::size(value));
    for (const auto& element : value) hash_into(state, element);
  } else if constexpr (std::is_same_v<T, double>) {
    state = scramble(state ^ std::bit_cast<std::uint64_t>(value));
  } else if constexpr (std::is_same_v<T, char>) {
    state = scramble(state ^ static_cast<unsigned char>(value));
  } else {
    state = scramble(state ^ static_cast<std::uint64_t>(value));
  }
}

template <typename... Values>
std::uint64_t hash_of(const Values&... values) {
  std::uint64_t state = 0;
  (hash_into(state, values), ...);
  return state;
}

// SplitMix64, usable with the Boost.Random distributions.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() { return scramble(state_ += kGoldenGamma); }

  // Uniform on [0, 1).
  double uniform() { return static_cast<double>((*this)() >> 11) * 0x1p-53; }

  // The numbers below `count` in a random order. std::shuffle differs between libraries.
  std::vector<int> permutation(int count) {
    std::vector<int> order(count);
    for (int next = 0; next < count; ++next) {
      const auto place = (*this)() % (next + 1);
      order[next] = order[place];
      order[place] = next;
    }
    return order;
  }

 private:
  std::uint64_t state_;
};

}  // namespace tollsweep
