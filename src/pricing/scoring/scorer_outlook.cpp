// What other tolls would do, to second order, as seen from a scorer's latest solution.
#include <algorithm>

#include "tollsweep/pricing/scoring/scorer.hpp"

namespace tollsweep {

// The response is close to symmetric. So one adjoint solve, for the money that the change would
// raise from the present flows, tells how those flows would move.
Shift Scorer::shift_to(const Vector& toll) {
  const Layers& layers = *layers_;
  const Vector other = in_force(toll);
  Shift shift{Vector(layers.link_count()), Vector(layers.link_count())};
  Weights weights{Vector(layers.arc_count())};
  layers.for_each_arc([&](int layer, int layered, int link) {
    if (link >= layers.link_count() || other[link] == latest_.toll[link]) return;
    const Price price = layers.price_of(layer, layered, link, terms_.tariff, latest_.toll[link]);
    weights.flow[layered] = price.rate * (other[link] - latest_.toll[link]);
    shift.takings[link] += weights.flow[layered] * latest_.equilibrium.flow[layered];
  });
  if (dot(shift.takings, shift.takings) == 0) return shift;
  const Vector by_charge = assignment_->sensitivity(weights).by_charge;
  layers.for_each_arc([&](int layer, int layered, int link) {
    if (link < layers.link_count())
      shift.load[link] += layers[layer].users->pce * by_charge[layered] / layers[layer].value;
  });
  return shift;
}

// Those who react no longer pay the change, and they crowd the links that they go to. Welfare
// counts half of each, since they win the rest back by reacting. The response does not know that a
// link can only be emptied, so the whole reaction is scaled down by as much as it overdraws the
// tolled links.
double Scorer::second_order(const Score& score, const Shift& shift) const {
  double unpaid = 0;
  double unpaid_if_unbounded = 0;
  double crowding = 0;
  for (int link = 0; link < size_of(shift.load); ++link) {
    if (score.load[link] <= 0) continue;
    const double growth = shift.load[link] / score.load[link];
    unpaid -= shift.takings[link] * std::max(growth, -1.0);
    unpaid_if_unbounded -= shift.takings[link] * growth;
    crowding += latest_.valued_flow[link] * growth * latest_.slope[link] * shift.load[link];
  }
  if (0 < unpaid && unpaid < unpaid_if_unbounded)
    crowding *= std::pow(unpaid / unpaid_if_unbounded, 2);
  const auto [welfare, mu] = terms_.objective;
  return welfare ? -0.5 * (unpaid + crowding) : -mu * unpaid - (1 - mu) * crowding;
}

}  // namespace tollsweep
