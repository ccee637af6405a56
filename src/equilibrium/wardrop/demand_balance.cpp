#include "tollsweep/equilibrium/wardrop/demand_balance.hpp"

#include <algorithm>

namespace tollsweep {
namespace {

constexpr int kMostDemandSteps = 12;
constexpr int kMostDemandTrials = 30;
constexpr double kLevelEnough = 0.1;  // Of the first slope along a step.

// The rise minimises a convex function, whose gradient is -H shortfall.
class DemandBalance {
 public:
  DemandBalance(const Vector& lacking, ArcState& state)
      : rise(lacking.size()), added(lacking.size()), state_(state), first_cost_(state.cost) {
    add(1, lacking);
  }

  // What the costs have risen by, beyond the rise that demand has responded to.
  Vector shortfall() const {
    Vector values(rise.size());
    for (int link = 0; link < size_of(rise); ++link) values[link] = shortfall_at(link);
    return values;
  }

  // Newton's method on the length, within a bracket.
  void step_along(const DemandDirections& direction) {
    const Vector& load = direction.load;
    const double own_bend = dot(direction.rise, load);
    const double first = shortfall_along(load);
    if (!(own_bend > 0) || first == 0) return;
    double slope = first;
    double length = 0;
    double short_of = 0;
    double beyond = first / own_bend;  // Where no cost would give way.
    for (int trial = 0; trial < kMostDemandTrials; ++trial) {
      double bend = own_bend;
      for (int link = 0; link < size_of(load); ++link)
        bend += load[link] * load[link] * state_.slope[link];
      double next = length + slope / bend;
      if (trial > 0 && !((next - short_of) * (beyond - next) > 0)) next = 0.5 * (short_of + beyond);
      for (int link = 0; link < size_of(rise); ++link)
        rise[link] += (next - length) * direction.rise[link];
      add(length - next, load);
      length = next;
      slope = shortfall_along(load);
      if (std::abs(slope) <= kLevelEnough * std::abs(first)) return;
      (slope / first > 0 ? short_of : beyond) = length;
    }
  }

  Vector rise;
  Vector added;

 private:
  double shortfall_at(int link) const { return state_.cost[link] - first_cost_[link] - rise[link]; }

  double shortfall_along(const Vector& load) const {
    double total = 0;
    for (int link = 0; link < size_of(load); ++link) total += shortfall_at(link) * load[link];
    return total;
  }

  void add(double factor, const Vector& load) {
    for (int link = 0; link < size_of(load); ++link) {
      added[link] += factor * load[link];
      state_.load[link] += factor * load[link];
    }
    state_.update_all();
  }

  ArcState& state_;
  Vector first_cost_;
};

}  // namespace

Vector balance_demand(double few_trips, const std::function<void()>& balance_routes,
                      TreeDemand& demand, ArcState& state) {
  DemandBalance balance(demand.lacking().load, state);
  DemandDirections direction;
  balance_routes();
  for (int step = 0; step < kMostDemandSteps; ++step) {
    const Vector shortfall = balance.shortfall();
    const auto [product, misplaced] = demand.times(shortfall);
    direction.turn(shortfall, product);
    balance.step_along(direction);
    balance_routes();
    if (misplaced <= few_trips) break;
  }
  demand.settle_on(balance.rise);
  return std::move(balance.added);
}

}  // namespace tollsweep
