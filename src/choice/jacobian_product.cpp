// The vector kernel behind multiply_jacobians.
#include <algorithm>

#include "tollsweep/choice/choice_sets.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "choice/jacobian_product.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

void multiply_blocks(const ChoiceSets& sets, const double* jacobian, bool transposed,
                     const double* values, double* product) {
  const hn::CappedTag<double, 8> d;
  const auto lanes = static_cast<std::ptrdiff_t>(hn::Lanes(d));
  for (const ChoiceSet& set : sets.sets) {
    const std::ptrdiff_t size = set.size;
    const double* block = jacobian + set.first_cell;
    const double* in = values + set.first;
    double* out = product + set.first;
    if (transposed) {
      const std::ptrdiff_t last = (size - 1) / lanes * lanes;
      const auto tail = hn::IfThenElseZero(hn::FirstN(d, size - last), hn::LoadU(d, in + last));
      for (std::ptrdiff_t j = 0; j < size; ++j) {
        auto total = hn::Mul(hn::LoadU(d, block + j * size + last), tail);
        for (std::ptrdiff_t k = 0; k < last; k += lanes) {
          total = hn::MulAdd(hn::LoadU(d, block + j * size + k), hn::LoadU(d, in + k), total);
        }
        out[j] = hn::GetLane(hn::SumOfLanes(d, total));
      }
      continue;
    }
    for (std::ptrdiff_t k = 0; k < size; k += lanes) {
      auto total = hn::Zero(d);
      for (std::ptrdiff_t j = 0; j < size; ++j) {
        total = hn::MulAdd(hn::LoadU(d, block + j * size + k), hn::Set(d, in[j]), total);
      }
      hn::BlendedStore(total, hn::FirstN(d, std::min(lanes, size - k)), d, out + k);
    }
  }
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {

HWY_EXPORT(multiply_blocks);

void multiply_jacobians(const ChoiceSets& sets, const Choices& choices, bool transposed,
                        const Vector& values, Vector& product) {
  product.assign(choices.probability.size(), 0.0);
  HWY_DYNAMIC_DISPATCH(multiply_blocks)
  (sets, choices.jacobian.data(), transposed, values.data(), product.data());
}

}  // namespace tollsweep
#endif
