// How an equilibrium's flows follow its trips and its links' times, to first order.
#pragma once

#include "tollsweep/base/vector.hpp"

namespace tollsweep {

// Flows are in vehicles. They and the weights are per layered arc. Demand must be that of the
// table.
class Tangent {
 public:
  virtual ~Tangent() = default;

  // The flow that is added at the same costs, where each pair's trips rise by the share `growth`.
  virtual Vector flow_of(const Vector& growth) = 0;
  // Its transpose: per pair, the weights that all its trips meet.
  virtual Vector sums_by_pair(const Vector& weight) = 0;

  // The derivative of weight . flow by a time that is added to each layered arc, once the traffic
  // has settled again.
  virtual Vector by_time(const Vector& weight) = 0;
  // The share of a rise in the link's time that its travellers feel.
  virtual double felt_share(int /*link*/) const { return 1; }

  // The flow that is added at the same costs, for each unit of this change in the variance of
  // perceived costs, which is per arc of the network. Empty where nobody misjudges them.
  virtual Vector flow_by_variance(const Vector& /*change*/) { return {}; }
};

}  // namespace tollsweep
