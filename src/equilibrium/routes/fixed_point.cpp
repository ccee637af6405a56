#include "tollsweep/equilibrium/routes/fixed_point.hpp"

namespace tollsweep {

double flow_residual(std::span<const double> flow, std::span<const double> loading,
                     double at_home) {
  double imbalance = 0;
  double total = 0;
  for (int link = 0; link < size_of(flow); ++link) {
    imbalance += std::abs(flow[link] - loading[link]);
    total += std::abs(flow[link]);
  }
  // Where almost nobody travels, a billionth of those who stay at home sets the scale.
  const double least = 1e-9 * at_home;
  return imbalance / std::max({total, least, std::numeric_limits<double>::min()});
}

void FixedPoint::set_costs() {
  times->costs(flow, untolled_cost, slope);
  loader->layers().add_charges(untolled_cost, charge, cost);
}

void FixedPoint::evaluate(bool with_response) {
  const Layers& layers = loader->layers();
  set_costs();
  loader->load(cost, with_response, arc_loading);
  loading = layers.load_of(arc_loading);
  imbalance = 0;
  for (int link = 0; link < times->link_count(); ++link) {
    imbalance += std::abs(flow[link] - loading[link]);
  }
  if (!std::isfinite(imbalance)) throw CostOverflow();
  residual =
      flow_residual(flow, loading, sum(std::span(arc_loading).subspan(layers.edge_arc_count())));
}

double FixedPoint::descent(const Vector& direction) const {
  double total = 0;
  for (int link = 0; link < times->link_count(); ++link) {
    total += slope[link] * (flow[link] - loading[link]) * direction[link];
  }
  return total;
}

}  // namespace tollsweep
