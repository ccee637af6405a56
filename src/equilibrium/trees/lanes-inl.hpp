// A batch's lanes in vectors. Highway includes this once per instruction set.
#if defined(TOLLSWEEP_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TOLLSWEEP_LANES_INL
#undef TOLLSWEEP_LANES_INL
#else
#define TOLLSWEEP_LANES_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <cstring>

#include "tollsweep/equilibrium/trees/batch.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Real = hn::CappedTag<float, 16>;
using Whole = hn::RebindToSigned<Real>;
using Reals = hn::Vec<Real>;
using Wholes = hn::Vec<Whole>;
inline constexpr int kWidth = static_cast<int>(hn::MaxLanes(Real()));

HWY_INLINE Reals all(float value) { return hn::Set(Real(), value); }
HWY_INLINE Wholes all(std::int32_t value) { return hn::Set(Whole(), value); }

// `at` is the first of the lanes that one vector holds.
HWY_INLINE Reals get(const Floats& from, int at) { return hn::Load(Real(), from.lane + at); }
HWY_INLINE Wholes get(const Counts& from, int at) { return hn::Load(Whole(), from.lane + at); }
HWY_INLINE void put(Floats& to, int at, Reals value) { hn::Store(value, Real(), to.lane + at); }
HWY_INLINE void put(Counts& to, int at, Wholes value) { hn::Store(value, Whole(), to.lane + at); }
HWY_INLINE void add(Floats& to, int at, Reals value) { put(to, at, hn::Add(get(to, at), value)); }
HWY_INLINE void add(Counts& to, int at, Wholes value) { put(to, at, hn::Add(get(to, at), value)); }

// The next `kWidth` numbers. Highway's own `Iota` goes through memory, and would stall a loop.
HWY_INLINE Wholes count_from(int first) { return hn::Add(hn::Iota(Whole(), 0), all(first)); }

// `lanes_from(at)` is a vector of a batch's lanes. They pair up alike on every instruction set.
template <typename Value>
HWY_INLINE void add_lanes(LaneSums<Value>& to, auto lanes_from) {
  constexpr int kPerHalf = LaneSums<Value>::kPerHalf;
  const hn::Rebind<Value, Real> tag;
  for (int at = 0; at < 2 * kPerHalf; at += kWidth) {
    const int first = at + at / kPerHalf * kPerHalf;
    auto one = lanes_from(first);
    auto other = lanes_from(first + std::max(kWidth, kPerHalf));
    if constexpr (hn::MaxLanes(tag) > kPerHalf) {
      const auto lowers = ConcatLowerLower(tag, other, one);
      other = ConcatUpperUpper(tag, other, one);
      one = lowers;
    }
    hn::Store(hn::Add(hn::Load(tag, to.lane + at), hn::Add(one, other)), tag, to.lane + at);
  }
}

HWY_INLINE std::uint32_t bits_of(hn::Mask<Real> mask, int at) {
  std::uint8_t bytes[8] = {};
  hn::StoreMaskBits(Real(), mask, bytes);
  std::uint16_t bits = 0;
  std::memcpy(&bits, bytes, sizeof bits);
  return std::uint32_t{bits} << at;
}

HWY_INLINE hn::Mask<Whole> mask_of(std::uint32_t bits, int at) {
  const std::uint64_t own = bits >> at;
  std::uint8_t bytes[8];
  std::memcpy(bytes, &own, sizeof own);
  return hn::LoadMaskBits(Whole(), bytes);
}

// The sums of a batch's first and second halves.
HWY_INLINE std::pair<float, float> half_sums(const Floats& values) {
  const hn::CappedTag<float, kHalfLanes> half;
  const int width = static_cast<int>(hn::MaxLanes(half));
  auto first = hn::Zero(half);
  auto second = hn::Zero(half);
  for (int at = 0; at < kHalfLanes; at += width) {
    first = hn::Add(first, hn::Load(half, values.lane + at));
    second = hn::Add(second, hn::Load(half, values.lane + kHalfLanes + at));
  }
  return {hn::GetLane(hn::SumOfLanes(half, first)), hn::GetLane(hn::SumOfLanes(half, second))};
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
