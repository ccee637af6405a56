#include "tollsweep/equilibrium/routes/fixed_point.hpp"

namespace tollsweep {

double flow_residual(const Vector& flow, const Vector& loading, int link_count) {
  double imbalance = 0;
  double total = 0;
  for (int link = 0; link < link_count; ++link) {
    imbalance += std::abs(flow[link] - loading[link]);
    total += std::abs(flow[link]);
  }
  // Where almost nobody travels, a billionth of those who stay at home sets the scale.
  const double least = 1e-9 * sum(std::span(loading).subspan(link_count));
  return imbalance / std::max({total, least, std::numeric_limits<double>::min()});
}

void FixedPoint::evaluate(bool with_response) {
  times->costs(flow, toll, cost, slope);
  loader->load(cost, with_response, loading);
  imbalance = 0;
  for (int link = 0; link < times->link_count(); ++link) {
    imbalance += std::abs(flow[link] - loading[link]);
  }
  if (!std::isfinite(imbalance)) throw CostOverflow();
  residual = flow_residual(flow, loading, times->link_count());
}

double FixedPoint::descent(const Vector& direction) const {
  double total = 0;
  for (int link = 0; link < times->link_count(); ++link) {
    total += slope[link] * (flow[link] - loading[link]) * direction[link];
  }
  return total;
}

}  // namespace tollsweep
