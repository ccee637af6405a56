#include "tollsweep/equilibrium/demand_rule.hpp"

#include <algorithm>
#include <cmath>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/demand_rule.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>
// This comes after highway.h.
#include <hwy/contrib/math/math-inl.h>

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// With r = cost / untolled and x = log r, the share is exp(e x), and the user cost is
// untolled (1 + (exp((1 + e) x) - 1) / (1 + e)). Below the least ratio, the share stays as it is.
template <typename Real>
HWY_INLINE void apply_rule(Real elasticity, bool with_surplus, Demand<Real>& demand) {
  const std::span<const Real> all_untolled = demand.untolled;
  const std::span<const Real> all_costs = demand.cost;
  using Tag = hn::CappedTag<Real, 16>;
  constexpr std::size_t kWidth = hn::MaxLanes(Tag());
  const Tag tag;
  const auto one = hn::Set(tag, Real{1});
  const auto e = hn::Set(tag, elasticity);
  const auto power = hn::Set(tag, elasticity == -1 ? Real(1e-20) : 1 + elasticity);
  const auto least = hn::Set(
      tag, std::max(Real(1e-15),
                    elasticity < 0 ? std::pow(Real{kMostDemandGrowth}, 1 / elasticity) : Real{0}));
  const std::size_t count = all_costs.size();
  for (auto* list : {&demand.share, &demand.slope, &demand.user_cost}) list->resize(count + kWidth);
  Real last[2][kWidth] = {};
  const std::size_t whole = count - count % kWidth;
  std::copy_n(all_untolled.data() + whole, count - whole, last[0]);
  std::copy_n(all_costs.data() + whole, count - whole, last[1]);
  for (std::size_t at = 0; at < count; at += kWidth) {
    const auto untolled = hn::LoadU(tag, at < whole ? &all_untolled[at] : last[0]);
    const auto cost = hn::LoadU(tag, at < whole ? &all_costs[at] : last[1]);
    const auto responds = hn::And(hn::Gt(untolled, hn::Zero(tag)), hn::Lt(e, hn::Zero(tag)));
    const auto ratio = hn::IfThenElse(responds, hn::Div(cost, untolled), one);
    const auto bounded = hn::Max(ratio, least);
    const auto x = hn::Log(tag, bounded);
    const auto share = hn::Exp(tag, hn::Mul(e, x));
    hn::StoreU(share, tag, &demand.share[at]);
    hn::StoreU(hn::IfThenElseZero(hn::And(responds, hn::Gt(ratio, least)), hn::Div(e, cost)), tag,
               &demand.slope[at]);
    if (!with_surplus) continue;
    const auto rise = hn::Add(hn::Div(hn::Expm1(tag, hn::Mul(power, x)), power),
                              hn::Mul(hn::Sub(ratio, bounded), share));
    hn::StoreU(hn::IfThenElse(responds, hn::Add(untolled, hn::Mul(untolled, rise)), cost), tag,
               &demand.user_cost[at]);
  }
}

void apply_to_doubles(double elasticity, bool with_surplus, Demand<double>& demand) {
  apply_rule(elasticity, with_surplus, demand);
}

void apply_to_floats(float elasticity, Demand<float>& demand) {
  apply_rule(elasticity, true, demand);
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {
namespace {

HWY_EXPORT(apply_to_doubles);
HWY_EXPORT(apply_to_floats);

}  // namespace

DemandRule::DemandRule(const Network& network, int user_class, const Rings* rings)
    : network_(&network),
      rings_(rings),
      elasticity_(network.classes[user_class].elasticity),
      retiming_(network.classes[user_class].retiming) {
  if (retimes()) retiming_ *= 60 / network.units_per_hour;
}

// A ring's loss is exactly a mean of its periods' losses, each weighted by the logarithmic mean of
// its trips before and after retiming. That gives each period its part, and keeps its digits
// however small L is.
template <typename Real>
void DemandRule::retime(std::span<Demand<Real>> day, Surplus surplus) const {
  for (Demand<Real>& demand : day) {
    demand.flight.assign(retimes() ? demand.cost.size() : 0, 0);
    demand.retimed.assign(demand.flight.size(), 1);
  }
  if (!retimes()) return;
  struct Choice {
    double trips;
    double loss;
    double weight;
  };
  std::vector<Choice> choices(day.size());
  for_each_ring(day, [&](std::span<const RingMember<Real>> members) {
    const std::span ring = std::span(choices).first(members.size());
    double least = kInfinity;
    for (int i = 0; i < size_of(ring); ++i) {
      const auto& [demand, period, pair, index] = members[i];
      ring[i] = {network_->pairs[pair].trips,
                 double{demand->user_cost[index]} - demand->untolled[index], 1};
      least = std::min(least, ring[i].loss);
    }
    double table = 0;
    double weights = 0;
    for (auto& [trips, loss, weight] : ring) {
      if (loss > least) weight = std::exp(retiming_ * (least - loss));
      table += trips;
      weights += trips * weight;
    }
    const double scale = table / weights;
    for (int i = 0; i < size_of(ring); ++i) {
      const auto& [demand, period, pair, index] = members[i];
      demand->flight[index] = std::max(static_cast<Real>(retiming_ * demand->share[index]),
                                       std::numeric_limits<Real>::min());
      demand->retimed[index] = static_cast<Real>(scale * ring[i].weight);
      demand->share[index] *= demand->retimed[index];
    }
    if (surplus == Surplus::kLeftOut) return;
    const double log_scale = std::log(scale);
    double means = 0;
    for (auto& [trips, loss, weight] : ring) {
      weight = mean_growth(scale * weight, log_scale + retiming_ * (least - loss));
      means += trips * weight;
    }
    for (int i = 0; i < size_of(ring); ++i) {
      const auto& [demand, period, pair, index] = members[i];
      demand->user_cost[index] = static_cast<Real>(demand->untolled[index] +
                                                   ring[i].loss * ring[i].weight * (table / means));
    }
  });
}

void DemandRule::apply(std::span<Demand<double>> day, Surplus surplus) const {
  for (Demand<double>& demand : day) HWY_DYNAMIC_DISPATCH(apply_to_doubles)
  (elasticity_, surplus == Surplus::kWanted || retimes(), demand);
  retime(day, surplus);
}

void DemandRule::apply(std::span<Demand<float>> day) const {
  for (Demand<float>& demand : day)
    HWY_DYNAMIC_DISPATCH(apply_to_floats)(static_cast<float>(elasticity_), demand);
  retime(day, Surplus::kWanted);
}

}  // namespace tollsweep
#endif
