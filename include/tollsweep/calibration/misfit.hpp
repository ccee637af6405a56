// How unlikely some unknowns are, given the counts.
//
//   misfit = |unknowns - centre|^2 / 2 + the sum over the counts of loss(miss / error)
//
// The loss is half the square up to a few errors, and then grows in a straight line, so that one
// mistyped count cannot wreck the table.
#pragma once

#include <cstdint>
#include <vector>

#include "tollsweep/calibration/counted_model.hpp"
#include "tollsweep/calibration/fit_order.hpp"

namespace tollsweep {

class Misfit {
 public:
  // Keeps a reference to the unknowns. `seed` is that of the folds.
  Misfit(const Network& prior, const Calibration& calibration, const Unknowns& unknowns,
         const FitOrder& order, std::uint64_t seed);

  // `flows` are those at the point.
  double at(const Vector& point, const Vector& flows) const;
  // `model` is linearised there.
  Vector gradient(const Vector& point, const Vector& flows, CountedModel& model) const;
  // The product with the Hessian of the counts' part, were the flows linear. The prior's is the
  // identity.
  Vector bend(const Vector& direction, const Vector& flows, CountedModel& model) const;

 private:
  double miss_of(int count, const Vector& flows) const {
    return precision_[count] * (flows[count] - aim_[count]);
  }

  const Unknowns* unknowns_;
  double doubt_;
  std::vector<float> centre_;
  Vector aim_;        // Per count, like the next.
  Vector precision_;  // One over its error, or zero where it is held out.
};

}  // namespace tollsweep
