#include "tollsweep/equilibrium/trees/batch_demand.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/trees/batch_demand.cpp"
#include <hwy/foreach_target.h>

#include "equilibrium/trees/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {

static_assert(kWidth <= kHalfLanes, "A vector must lie in one half of a batch");

HWY_INLINE Wholes units_of(const Arrival& arrival, Wholes tree) {
  return hn::Sub(all(arrival.units),
                 hn::VecFromMask(Whole(), hn::Lt(tree, all(arrival.remainder))));
}

HWY_INLINE Wholes tree_numbers(int batch, int at) { return count_from(batch * kBatchLanes + at); }

void send_all(BatchDemand& demand, int batch, BatchTrees& trees) {
  const Floats* distance = trees.distance.data();
  Counts* pending = trees.scratch->pending.data();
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
      put(trees.scratch->pending[node], at, hn::Sub(units, staying));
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
  Counts* pending = trees.scratch->pending.data();
  for (int at = 0; at < kBatchLanes; at += kWidth) {
    const Wholes tree = tree_numbers(batch, at);
    const Arrival* arrival = demand.arrivals.data();
    const float* share = demand.elastic->share.data() + at / kHalfLanes;
    const float* user_cost = demand.elastic->user_cost.data() + at / kHalfLanes;
    Wholes added_units = all(0);
    Reals cost = all(0.0F);
    for (const int node : trees.destinations) {
      const Wholes units = units_of(*arrival, tree);
      const Wholes added = hn::NearestInt(hn::Mul(hn::ConvertTo(Real(), units), all(*share - 1)));
      added_units = hn::Add(added_units, added);
      cost = hn::Add(cost, all(arrival++->trips * *user_cost));
      put(pending[node], at, hn::Add(units, added));
      share += 2;
      user_cost += 2;
    }
    put(demand.added_units, at, added_units);
    put(demand.cost, at, cost);
  }
}

// Doubles hold sums of whole numbers exactly, so the order of adding cannot matter.
template <typename Value>
HWY_INLINE void count_any(std::span<LaneSums<Value>> edges, double unit, double* total,
                          float* contrast) {
  constexpr int kPerHalf = LaneSums<Value>::kPerHalf;
  const hn::CappedTag<double, kPerHalf> wide;
  const hn::Rebind<Value, decltype(wide)> narrow;
  const auto read = [&](const Value* from) HWY_ATTR {
    const auto values = hn::PromoteTo(wide, hn::Load(narrow, from));
    if constexpr (std::is_floating_point_v<Value>) return values;
    return hn::Add(values,
                   hn::IfThenElseZero(hn::Lt(values, hn::Zero(wide)), hn::Set(wide, 0x1p32)));
  };
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    auto both = hn::Zero(wide);
    auto difference = hn::Zero(wide);
    for (std::size_t at = 0; at < kPerHalf; at += hn::Lanes(wide)) {
      const auto first = read(edges[edge].lane + at);
      const auto second = read(edges[edge].lane + kPerHalf + at);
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

void count_wholes(std::span<LaneSums<std::int32_t>> edges, double unit, double* total,
                  float* contrast) {
  count_any(edges, unit, total, contrast);
}

void count_reals(std::span<LaneSums<float>> edges, double unit, double* total, float* contrast) {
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

void count_lanes(std::span<LaneSums<std::int32_t>> edges, double unit, double* total,
                 float* contrast) {
  HWY_DYNAMIC_DISPATCH(count_wholes)(edges, unit, total, contrast);
}

void count_lanes(std::span<LaneSums<float>> edges, double unit, double* total, float* contrast) {
  HWY_DYNAMIC_DISPATCH(count_reals)(edges, unit, total, contrast);
}

}  // namespace tollsweep
#endif
