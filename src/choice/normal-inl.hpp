// The standard normal distribution in vector lanes. Highway includes this once per instruction set.
#if defined(TOLLSWEEP_NORMAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef TOLLSWEEP_NORMAL_INL
#undef TOLLSWEEP_NORMAL_INL
#else
#define TOLLSWEEP_NORMAL_INL
#endif

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

#include "tollsweep/base/normal.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 8>;
using Lanes = hn::Vec<Tag>;
inline constexpr int kLanes = static_cast<int>(hn::MaxLanes(Tag()));

// One vector in memory.
struct alignas(kLanes * sizeof(double)) Slot {
  double lane[kLanes];
};

HWY_INLINE Lanes all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Lanes get(const Slot& slot) { return hn::Load(Tag(), slot.lane); }
HWY_INLINE void put(Slot& slot, Lanes value) { hn::Store(value, Tag(), slot.lane); }
HWY_INLINE Lanes within_tails(Lanes z) { return hn::Clamp(z, all(-kTailEnd), all(kTailEnd)); }

struct NormalAt {
  Lanes density;
  Lanes below;
};

// `z` lies within the tails. The relative error is about 1e-14.
HWY_INLINE NormalAt normal_at(Lanes z, const MillsPolynomial& mills) {
  const Lanes x = hn::Abs(z);
  const Lanes u = hn::MulSub(all(kMillsSlope), x, all(kMillsPole)) / (x + all(kMillsPole));
  const Lanes square = u * u;
  Lanes even = all(mills[mills.size() - 2]);
  Lanes odd = all(mills[mills.size() - 1]);
  for (std::size_t i = mills.size() - 2; i > 0; i -= 2) {
    even = hn::MulAdd(even, square, all(mills[i - 2]));
    odd = hn::MulAdd(odd, square, all(mills[i - 1]));
  }
  const Lanes density = all(kPeakDensity) * hn::Exp(Tag(), all(-0.5) * z * z);
  const Lanes tail = density * hn::MulAdd(odd, u, even);
  return {density, hn::IfThenElse(z < all(0), tail, all(1) - tail)};
}

struct Quantile {
  Lanes z;
  Lanes density;
};

// Abramowitz and Stegun's formula 26.2.23, then one step of Halley's method: good to about 1e-9.
HWY_INLINE Quantile normal_quantile(Lanes chance, const MillsPolynomial& mills) {
  const Lanes tail = hn::Max(hn::Min(chance, all(1) - chance), all(1e-22));
  const Lanes t = hn::Sqrt(all(-2) * hn::Log(Tag(), tail));
  const Lanes top = all(2.515517) + t * (all(0.802853) + t * all(0.010328));
  const Lanes bottom = all(1) + t * (all(1.432788) + t * (all(0.189269) + t * all(0.001308)));
  const Lanes guess = top / bottom - t;
  const NormalAt at = normal_at(guess, mills);
  const Lanes excess = at.below - tail;
  const Lanes step = excess / hn::MulAdd(all(0.5) * guess, excess, at.density);
  const Lanes z = guess - step;
  const Lanes growth = all(0.5) * step * (guess + z);  // The log of the density's ratio.
  return {hn::IfThenElse(chance < all(0.5), z, hn::Neg(z)),
          at.density * (all(1) + growth * hn::MulAdd(all(0.5), growth, all(1)))};
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
