#include "tollsweep/equilibrium/trees/batch_demand.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/trees/batch_demand.cpp"
#include <hwy/foreach_target.h>

#include "equilibrium/trees/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {

HWY_INLINE Wholes units_of(const Arrival& arrival, Wholes tree) {
  return hn::Sub(all(arrival.units),
                 hn::VecFromMask(Whole(), hn::Lt(tree, all(arrival.remainder))));
}

HWY_INLINE Wholes tree_numbers(int batch, int at) {
  return hn::Iota(Whole(), batch * kBatchLanes + at);
}

HWY_INLINE Reals by_half(const float* halves, int at) {
  return hn::IfThenElse(hn::Lt(hn::Iota(Real(), at), all(float{kHalfLanes})), all(halves[0]),
                        all(halves[1]));
}

void send_all(BatchDemand& demand, int batch, BatchTrees& trees) {
  const Floats* distance = trees.distance.data();
  Counts* pending = trees.pending.data();
  for (int at = 0; at < kBatchLanes; at += kWidth) {
    const Wholes tree = tree_numbers(batch, at);
    Reals cost = all(0.0F);
    const Arrival* arrival = demand.arrivals.data();
    for (const int node : trees.destinations) {
      cost = hn::Add(cost, hn::Mul(all(arrival->trips), get(distance[node], at)));
      put(pending[node], at, units_of(*arrival++, tree));
    }
    put(demand.cost, at, cost);
  }
}

void send_unless_home_is_better(BatchDemand& demand, int batch, BatchTrees& trees) {
  demand.cost = {};
  for (int pair = 0; pair < size_of(trees.destinations); ++pair) {
    const int node = trees.destinations[pair];
    const NoTravelOption& option = demand.options[pair];
    const Floats& errors = trees.noise->view().errors(option.tag, trees.key);
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Reals home =
          hn::Add(hn::Add(all(option.cost), hn::Mul(all(option.deviation), get(errors, at))),
                  hn::Mul(all(option.charge), get(trees.per_value, at)));
      const Reals away = get(trees.distance[node], at);
      const Wholes units = units_of(demand.arrivals[pair], tree_numbers(batch, at));
      const Wholes staying = hn::IfThenElseZero(hn::RebindMask(Whole(), hn::Lt(home, away)), units);
      put(demand.home_cost[pair], at, home);
      put(trees.pending[node], at, hn::Sub(units, staying));
      add(demand.cost, at, hn::Mul(all(demand.arrivals[pair].trips), hn::Min(home, away)));
      demand.home_units[pair] += hn::GetLane(hn::SumOfLanes(Whole(), staying));
    }
  }
}

void average_costs(BatchDemand& demand, const BatchTrees& trees) {
  float* mean = demand.mean_cost.data();
  for (const int node : trees.destinations) {
    const auto [first, second] = half_sums(trees.distance[node]);
    *mean++ = first / kHalfLanes;
    *mean++ = second / kHalfLanes;
  }
}

void send_elastic(BatchDemand& demand, int batch, BatchTrees& trees) {
  demand.cost = {};
  demand.added_units = {};
  for (std::size_t pair = 0; pair < trees.destinations.size(); ++pair) {
    const Arrival& arrival = demand.arrivals[pair];
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Wholes units = units_of(arrival, tree_numbers(batch, at));
      const Reals growth = hn::Sub(by_half(&demand.elastic->share[2 * pair], at), all(1.0F));
      const Wholes added = hn::NearestInt(hn::Mul(hn::ConvertTo(Real(), units), growth));
      put(trees.pending[trees.destinations[pair]], at, hn::Add(units, added));
      add(demand.added_units, at, added);
      add(demand.cost, at,
          hn::Mul(all(arrival.trips), by_half(&demand.elastic->user_cost[2 * pair], at)));
    }
  }
}

// Doubles hold sums of whole numbers exactly, so the order of adding cannot matter.
template <typename Lanes>
HWY_INLINE void count_any(std::span<Lanes> edges, double unit, double* total, float* contrast) {
  const hn::CappedTag<double, kHalfLanes> wide;
  const hn::Rebind<std::remove_extent_t<decltype(Lanes::lane)>, decltype(wide)> narrow;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    auto both = hn::Zero(wide);
    auto difference = hn::Zero(wide);
    for (std::size_t at = 0; at < kHalfLanes; at += hn::Lanes(wide)) {
      const auto first = hn::PromoteTo(wide, hn::Load(narrow, edges[edge].lane + at));
      const auto second = hn::PromoteTo(wide, hn::Load(narrow, edges[edge].lane + kHalfLanes + at));
      both = hn::Add(both, hn::Add(first, second));
      difference = hn::Add(difference, hn::Sub(first, second));
    }
    total[edge] += unit * hn::GetLane(hn::SumOfLanes(wide, both));
    if (contrast != nullptr) {
      contrast[edge] += static_cast<float>(unit * hn::GetLane(hn::SumOfLanes(wide, difference)));
    }
    edges[edge] = {};
  }
}

void count_wholes(std::span<Counts> edges, double unit, double* total, float* contrast) {
  count_any(edges, unit, total, contrast);
}

void count_reals(std::span<Floats> edges, double unit, double* total, float* contrast) {
  count_any(edges, unit, total, contrast);
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {
namespace {

HWY_EXPORT(send_all);
HWY_EXPORT(send_unless_home_is_better);
HWY_EXPORT(average_costs);
HWY_EXPORT(send_elastic);
HWY_EXPORT(count_wholes);
HWY_EXPORT(count_reals);

}  // namespace

void BatchDemand::send_all(int batch, BatchTrees& trees) {
  HWY_DYNAMIC_DISPATCH(send_all)(*this, batch, trees);
}

void BatchDemand::send_unless_home_is_better(int batch, BatchTrees& trees) {
  home_cost.resize(arrivals.size());
  HWY_DYNAMIC_DISPATCH(send_unless_home_is_better)(*this, batch, trees);
}

void BatchDemand::average_costs(const BatchTrees& trees) {
  mean_cost.resize(2 * arrivals.size());
  HWY_DYNAMIC_DISPATCH(average_costs)(*this, trees);
}

void BatchDemand::send_elastic(int batch, BatchTrees& trees) {
  HWY_DYNAMIC_DISPATCH(send_elastic)(*this, batch, trees);
}

void count_lanes(std::span<Counts> edges, double unit, double* total, float* contrast) {
  HWY_DYNAMIC_DISPATCH(count_wholes)(edges, unit, total, contrast);
}

void count_lanes(std::span<Floats> edges, double unit, double* total, float* contrast) {
  HWY_DYNAMIC_DISPATCH(count_reals)(edges, unit, total, contrast);
}

}  // namespace tollsweep
#endif
