#include "tollsweep/equilibrium/trees/batch_trees.hpp"

#include <algorithm>
#include <bit>
#include <climits>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "equilibrium/trees/batch_trees.cpp"
#include <hwy/foreach_target.h>

#include "equilibrium/trees/lanes-inl.hpp"

#ifndef TOLLSWEEP_LIST_RUN
#define TOLLSWEEP_LIST_RUN
namespace tollsweep {
namespace {

// This many numbers are always written, so that a node's degree needs no branch.
constexpr int kListedAtOnce = 8;

inline void list_run(int first, int count, int* list) {
  using Run = int __attribute__((vector_size(kListedAtOnce * sizeof(int))));
  const Run run = first + Run{0, 1, 2, 3, 4, 5, 6, 7};
  std::memcpy(list, &run, sizeof run);
  for (int i = kListedAtOnce; i < count; ++i) list[i] = first + i;
}

// Reads the moves backwards from `waiting_lanes`, and calls `visit(move, tail, head, lanes taken)`
// for each. A move takes whatever waits at its head. So where rounding hid a fall in distance from
// the nodes beyond, their flow leaves by the earlier route, which costs the same.
inline void trace_back(BatchTrees& trees, auto visit) {
  std::uint32_t* waiting = trees.scratch->waiting_lanes.data();
  const TreeEdge* steps = trees.steps.data();
  const int* move_step = trees.move_step.data();
  const int* move_lanes = trees.move_lanes.data();
  for (int move = trees.move_count - 1; move >= 0; --move) {
    const int tail = steps[move_step[move]].tail;
    const int head = steps[move_step[move]].head;
    const std::uint32_t taken = waiting[head] & move_lanes[move];
    waiting[head] ^= taken;
    waiting[tail] |= taken;
    visit(move, tail, head, taken);
  }
}

}  // namespace
}  // namespace tollsweep
#endif

HWY_BEFORE_NAMESPACE();
namespace tollsweep::HWY_NAMESPACE {

// What relaxing an edge reads. A vector's store may alias anything, so only a local copy stays in
// registers. The kernels copy each edge for the same reason.
struct Costs {
  explicit Costs(BatchTrees& trees)
      : steps(trees.steps.data()),
        distance(trees.distance.data()),
        noise(trees.noise->view()),
        key(trees.key),
        per_value(trees.per_value) {}

  HWY_INLINE Reals perceived_time(const TreeEdge& edge, int at) const {
    return hn::MulAdd(all(edge.deviation), get(noise.errors(edge.tag, key), at), all(edge.time));
  }

  HWY_INLINE Reals offer(const TreeEdge& edge, int at) const {
    const Reals cost = hn::MulAdd(all(edge.charge), get(per_value, at),
                                  hn::Max(perceived_time(edge, at), all(edge.penalty)));
    return hn::Add(get(distance[edge.tail], at), cost);
  }

  // Returns the lanes in which the head's distance fell.
  HWY_INLINE std::uint32_t relax(const TreeEdge& edge) const {
    Floats& known = distance[edge.head];
    std::uint32_t fell = 0;
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Reals offered = offer(edge, at);
      const Reals before = get(known, at);
      fell |= bits_of(hn::Lt(offered, before), at);
      put(known, at, hn::Min(offered, before));
    }
    return fell;
  }

  const TreeEdge* steps;
  Floats* distance;
  NoisePool::View noise;
  std::uint32_t key;
  Floats per_value;
};

// Steps are relaxed in runs, with no branch and no address that waits on a comparison, so that the
// processor can work on many at once. What fell is sorted out afterwards.
class Growth {
 public:
  explicit Growth(BatchTrees& trees)
      : trees_(trees),
        costs_(trees),
        fallen_(trees.scratch->fallen.data()),
        heads_(trees.scratch->heads.data()),
        stale_(trees.scratch->stale.data()) {}

  // `step_at(i)` is the i-th step of the run, and `steps_from(i)` a vector of those from there.
  // `is_stale(edge)` says whether its head has had its turn. Returns the number of places that are
  // to be taken again.
  HWY_INLINE int run(int length, auto step_at, auto steps_from, auto is_stale) {
    for (int i = 0; i < length; ++i) {
      const TreeEdge edge = costs_.steps[step_at(i)];
      heads_[i] = is_stale(edge) ? edge.head : -1;
      fallen_[i] = static_cast<std::int32_t>(costs_.relax(edge));
    }
    if (count_ + length + kWidth >= size_of(trees_.move_step)) {
      trees_.move_step.resize(2 * (trees_.move_step.size() + length + kWidth));
      trees_.move_lanes.resize(trees_.move_step.size());
    }
    int* move_step = trees_.move_step.data();
    int* move_lanes = trees_.move_lanes.data();
    int stale_count = 0;
    for (int i = 0; i < length; i += kWidth) {
      const Wholes lanes = hn::LoadU(Whole(), fallen_ + i);
      const Wholes heads = hn::LoadU(Whole(), heads_ + i);
      const auto fell = hn::And(hn::Ne(lanes, all(0)), hn::FirstN(Whole(), length - i));
      const auto stale = hn::And(fell, hn::Gt(heads, all(-1)));
      hn::StoreU(hn::Compress(steps_from(i), fell), Whole(), move_step + count_);
      hn::StoreU(hn::Compress(lanes, fell), Whole(), move_lanes + count_);
      hn::StoreU(hn::Compress(heads, stale), Whole(), stale_ + stale_count);
      count_ += static_cast<int>(hn::CountTrue(Whole(), fell));
      stale_count += static_cast<int>(hn::CountTrue(Whole(), stale));
    }
    return stale_count;
  }

  // Lists the steps of the stale places, each place once, and returns their number.
  HWY_INLINE int list_steps(int stale_count) {
    const int* first_step = trees_.first_step.data();
    int* wave_of = trees_.scratch->wave_of.data();
    int* listed = trees_.scratch->listed.data();
    int length = 0;
    ++wave_;
    for (const int place : std::span(stale_, stale_count)) {
      const int degree =
          (first_step[place + 1] - first_step[place]) * static_cast<int>(wave_of[place] != wave_);
      wave_of[place] = wave_;
      list_run(first_step[place], degree, listed + length);
      length += degree;
    }
    return length;
  }

  int move_count() const { return count_; }

 private:
  BatchTrees& trees_;
  const Costs costs_;
  std::int32_t* fallen_;
  std::int32_t* heads_;
  std::int32_t* stale_;
  int count_ = 0;
  int wave_ = 0;
};

bool grow(BatchTrees& trees, int most_corrections) {
  // Longer runs have fewer ends to mispredict, but carry a wrong distance further.
  constexpr int kPlacesPerRun = 32;
  for (Floats& distance : std::span(trees.distance).first(trees.place_count)) {
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      put(distance, at, all(std::numeric_limits<float>::infinity()));
    }
  }
  trees.distance[0] = {};
  trees.corrections = 0;
  std::ranges::fill(trees.scratch->wave_of, 0);
  Growth growth(trees);
  const auto run_steps = [&](int begin, int end) HWY_ATTR {
    return growth.run(
        end - begin, [begin](int i) { return begin + i; },
        [begin](int i) HWY_ATTR { return count_from(begin + i); },
        [](const TreeEdge& edge) { return edge.head < edge.tail; });
  };
  const int places = size_of(trees.first_step) - 1;
  const int* listed = trees.scratch->listed.data();
  for (int first = 0; first < places; first += kPlacesPerRun) {
    const int turn = std::min(first + kPlacesPerRun, places);
    int stale = run_steps(trees.first_step[first], trees.first_step[turn]);
    while (stale > 0) {
      trees.corrections += stale;
      if (trees.corrections > most_corrections) return false;
      stale = growth.run(
          growth.list_steps(stale), [listed](int i) { return listed[i]; },
          [listed](int i) HWY_ATTR { return hn::LoadU(Whole(), listed + i); },
          [turn](const TreeEdge& edge) { return edge.head < turn; });
    }
  }
  run_steps(trees.first_step[places], trees.step_count);
  trees.move_count = growth.move_count();
  return true;
}

// A haul's flow lies anywhere in memory, so it is asked for this many hauls before it is needed.
constexpr int kHaulsAhead = 20;

template <typename Lanes>
HWY_INLINE void prefetch(const Lanes& lanes) {
  __builtin_prefetch(lanes.lane, 1);
  if constexpr (sizeof lanes > kLineBytes) __builtin_prefetch(lanes.lane + kHalfLanes, 1);
}

// Goes by the hauls where they are known, and otherwise by all the moves.
template <bool kWeighted, bool kThrough>
void push_flows_with(BatchTrees& trees, BatchTrees::Push what) {
  const Costs costs(trees);
  const Floats value = trees.value;
  Counts* pending = trees.scratch->pending.data();
  Counts* through = trees.scratch->through.data();
  LaneSums<std::int32_t>* flow = trees.flow.data();
  LaneSums<float>* valued_flow = trees.valued_flow.data();
  LaneSums<float>* cut_flow = trees.cut_flow.data();
  const auto push = [&](int step, std::uint32_t lanes) HWY_ATTR __attribute__((always_inline)) {
    const TreeEdge edge = costs.steps[step];
    Counts taken;
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Wholes waiting = get(pending[edge.head], at);
      const Wholes own = hn::IfThenElseZero(mask_of(lanes, at), waiting);
      put(taken, at, own);
      put(pending[edge.head], at, hn::Sub(waiting, own));
      add(pending[edge.tail], at, own);
      if constexpr (kThrough) {
        put(through[edge.head], at,
            hn::IfThenElse(mask_of(lanes, at), own, get(through[edge.head], at)));
      }
    }
    add_lanes(flow[edge.edge], [&](int at) HWY_ATTR { return get(taken, at); });
    if constexpr (kWeighted) {
      const auto valued = [&](int at) HWY_ATTR {
        return hn::Mul(hn::ConvertTo(Real(), get(taken, at)), get(value, at));
      };
      if (what.valued) add_lanes(valued_flow[edge.edge], valued);
      if (!what.cut || !may_be_cut_off(edge.time - edge.penalty, edge.deviation)) return;
      add_lanes(cut_flow[edge.edge], [&](int at) HWY_ATTR {
        return hn::IfThenElseZero(hn::Lt(costs.perceived_time(edge, at), all(edge.penalty)),
                                  valued(at));
      });
    }
  };
  const Haul* hauls = trees.scratch->hauls.data();
  for (int index = 0, count = trees.haul_count; index < count; ++index) {
    const int later = costs.steps[hauls[std::min(index + kHaulsAhead, count - 1)].step].edge;
    prefetch(flow[later]);
    if (kWeighted && what.valued) prefetch(valued_flow[later]);
    push(hauls[index].step, hauls[index].lanes);
  }
  if (trees.haul_count < 0) {
    const int* move_step = trees.move_step.data();
    const int* move_lanes = trees.move_lanes.data();
    for (int move = trees.move_count - 1; move >= 0; --move)
      push(move_step[move], move_lanes[move]);
  }
  pending[0] = {};
}

void push_flows(BatchTrees& trees, BatchTrees::Push what) {
  if (what.valued || what.cut) {
    (what.through ? push_flows_with<true, true> : push_flows_with<true, false>)(trees, what);
  } else {
    (what.through ? push_flows_with<false, true> : push_flows_with<false, false>)(trees, what);
  }
}

// Of those to the places and lanes in `waiting_lanes`.
void label_routes(BatchTrees& trees) {
  const TreeEdge* steps = trees.steps.data();
  trees.scratch->needed_moves.resize(trees.move_step.size());
  const int* move_step = trees.move_step.data();
  const int* move_lanes = trees.move_lanes.data();
  int* needed = trees.scratch->needed_moves.data();
  int count = 0;
  trace_back(trees, [&](int move, int, int, std::uint32_t taken) {
    needed[count] = move;
    count += taken != 0 ? 1 : 0;
  });
  Counts* last_move = trees.last_move.data();
  Counts* fingerprint = trees.scratch->fingerprint.data();
  std::ranges::fill(last_move[0].lane, -1);
  fingerprint[0] = {};
  while (count > 0) {
    const int move = needed[--count];
    const int later = steps[move_step[needed[std::max(count - kHaulsAhead, 0)]]].head;
    prefetch(fingerprint[later]);
    prefetch(last_move[later]);
    const int fell = move_lanes[move];
    const TreeEdge edge = steps[move_step[move]];
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const auto mask = mask_of(fell, at);
      const Wholes longer = hn::Add(get(fingerprint[edge.tail], at), all(edge.print()));
      put(fingerprint[edge.head], at,
          hn::IfThenElse(mask, longer, get(fingerprint[edge.head], at)));
      put(last_move[edge.head], at, hn::IfThenElse(mask, all(move), get(last_move[edge.head], at)));
    }
  }
}

// Lists the steps that come within the window of a node with flow, and their lanes. Returns their
// number.
int list_near_steps(BatchTrees& trees, float window) {
  const Costs costs(trees);
  std::uint32_t* used = trees.scratch->used_lanes.data();
  std::uint32_t* hauled = trees.scratch->hauled_lanes.data();
  std::fill_n(used, trees.place_count, 0);
  std::fill_n(hauled, trees.step_count, 0);
  for (const auto [tail, head, step, lanes] :
       std::span(trees.scratch->hauls).first(trees.haul_count)) {
    used[head] |= lanes;
    hauled[step] |= lanes;
  }
  int* listed = trees.scratch->listed.data();
  int count = 0;
  for (int index = 0, end = trees.step_count; index < end; ++index) {
    listed[count] = index;
    count += used[costs.steps[index].head] != 0 ? 1 : 0;
  }
  std::uint32_t* waiting = trees.scratch->waiting_lanes.data();
  int* near_lanes = trees.scratch->fallen.data();
  std::copy_n(used, trees.place_count, waiting);
  for (int entry = 0; entry < count; ++entry) {
    const TreeEdge edge = costs.steps[listed[entry]];
    std::uint32_t near = 0;
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Reals gap = hn::Sub(costs.offer(edge, at), get(costs.distance[edge.head], at));
      near |= bits_of(hn::Lt(gap, all(window)), at);
    }
    near &= used[edge.head];
    waiting[edge.tail] |= near;
    near_lanes[entry] = static_cast<int>(near & ~hauled[listed[entry]]);
  }
  int kept = 0;  // Apart, so that no address above waits on a comparison.
  for (int entry = 0; entry < count; ++entry) {
    listed[kept] = listed[entry];
    kept += (near_lanes[kept] = near_lanes[entry]) != 0 ? 1 : 0;
  }
  return kept;
}

void find_ties(BatchTrees& trees, const TieFilter& filter, std::vector<NearTie>& ties) {
  const int count = list_near_steps(trees, filter.window);
  label_routes(trees);
  const Costs costs(trees);
  const Counts* fingerprint = trees.scratch->fingerprint.data();
  const Counts* through = trees.scratch->through.data();
  // The lanes' dice are evenly spaced from a random start, so a tie in many lanes is not all lost.
  Counts spacing{};
  for (int lane = 0; lane < kBatchLanes; ++lane)
    spacing.lane[lane] = lane * (INT_MAX / kBatchLanes);
  const auto dice_key = static_cast<std::uint32_t>(scramble(trees.key)) | 1U;
  ties.clear();
  for (int entry = 0; entry < count; ++entry) {
    const int index = trees.scratch->listed[entry];
    const TreeEdge edge = costs.steps[index];
    const Wholes start = all(static_cast<std::int32_t>(edge.tag * dice_key));
    const float share = index < trees.first_step.back() ? 1 : filter.leaf_share;
    const float least_untolled = share * filter.least_units;
    const float least_tolled = share * filter.least_tolled_units;
    Floats gap;
    Counts cycle;
    std::uint32_t near = 0;
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      put(gap, at, hn::Sub(costs.offer(edge, at), get(costs.distance[edge.head], at)));
      put(cycle, at,
          hn::Sub(hn::Add(get(fingerprint[edge.tail], at), all(edge.print())),
                  get(fingerprint[edge.head], at)));
      const Reals dice =
          hn::ConvertTo(Real(), hn::And(hn::Add(start, get(spacing, at)), all(INT_MAX)));
      const auto untolled = hn::RebindMask(
          Real(), hn::Eq(hn::And(get(cycle, at), all(TreeEdge::kTollCount)), all(0)));
      const Reals least =
          hn::IfThenElse(untolled, all(least_untolled * 0x1p-31F), all(least_tolled * 0x1p-31F));
      const auto kept =
          hn::Lt(hn::Mul(dice, least), hn::ConvertTo(Real(), get(through[edge.head], at)));
      const auto in_tree = hn::RebindMask(Real(), hn::Eq(get(cycle, at), all(0)));
      near |= bits_of(hn::AndNot(in_tree, kept), at);
    }
    for (near &= trees.scratch->fallen[entry]; near != 0; near &= near - 1) {
      const int lane = std::countr_zero(near);
      const float least_units =
          (cycle.lane[lane] & TreeEdge::kTollCount) == 0 ? least_untolled : least_tolled;
      ties.push_back({index, lane, static_cast<std::uint32_t>(cycle.lane[lane]), gap.lane[lane],
                      std::max(least_units, static_cast<float>(through[edge.head].lane[lane]))});
    }
  }
}

void sum_along_routes(const BatchTrees& trees, const float* edge_value, Floats* sums) {
  const Haul* hauls = trees.scratch->hauls.data();
  const TreeEdge* steps = trees.steps.data();
  sums[0] = {};
  for (int index = trees.haul_count - 1; index >= 0; --index) {
    const auto [tail, head, step, lanes] = hauls[index];
    const Reals more = all(edge_value[steps[step].edge]);
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      put(sums[head], at,
          hn::IfThenElse(hn::RebindMask(Real(), mask_of(lanes, at)),
                         hn::Add(get(sums[tail], at), more), get(sums[head], at)));
    }
  }
}

void least_beyond(const BatchTrees& trees, const std::int32_t* values, Counts* least) {
  for (int at = 0; at < kBatchLanes; at += kWidth) {
    for (int place = 0; place < trees.place_count; ++place) put(least[place], at, all(INT_MAX));
    for (int index = 0; index < size_of(trees.destinations); ++index)
      put(least[trees.destinations[index]], at, all(values[index]));
  }
  for (const auto [tail, head, step, lanes] :
       std::span(trees.scratch->hauls).first(trees.haul_count)) {
    for (int at = 0; at < kBatchLanes; at += kWidth) {
      const Wholes known = get(least[tail], at);
      put(least[tail], at,
          hn::IfThenElse(mask_of(lanes, at), hn::Min(known, get(least[head], at)), known));
    }
  }
}

}  // namespace tollsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace tollsweep {
namespace {

HWY_EXPORT(grow);
HWY_EXPORT(push_flows);
HWY_EXPORT(find_ties);
HWY_EXPORT(sum_along_routes);
HWY_EXPORT(least_beyond);

void find_hauls(BatchTrees& trees) {
  if (trees.haul_count >= 0) return;
  std::fill_n(trees.scratch->waiting_lanes.data(), trees.place_count, 0);
  for (const int place : trees.destinations) trees.scratch->waiting_lanes[place] = ~0U;
  trees.scratch->hauls.resize(trees.move_step.size());
  Haul* next = trees.scratch->hauls.data();
  const int* move_step = trees.move_step.data();
  trace_back(trees, [&](int move, int tail, int head, std::uint32_t taken) {
    *next = {tail, head, move_step[move], taken};
    next += taken != 0 ? 1 : 0;
  });
  trees.haul_count = static_cast<int>(next - trees.scratch->hauls.data());
}

}  // namespace

TreeScratch::TreeScratch(const Routing& routing)
    : pending(routing.state_count()),
      through(pending.size()),
      fingerprint(pending.size()),
      used_lanes(pending.size()),
      hauled_lanes(routing.edge_count()),
      waiting_lanes(pending.size()),
      place_of(pending.size()),
      listed(routing.edge_count() + kBatchLanes),
      fallen(listed.size()),
      heads(listed.size()),
      stale(listed.size()),
      wave_of(pending.size()) {}

BatchTrees::BatchTrees(const TreeGraph& roads, const NoisePool& pool, TreeScratch& shared)
    : graph(&roads),
      noise(&pool),
      scratch(&shared),
      edges(roads.edges()),
      steps(edges.size()),
      distance(roads.node_count()),
      last_move(distance.size()),
      flow(roads.edge_count()) {}

void BatchTrees::set_origin(std::span<const int> order, std::span<const int> destination_nodes) {
  std::vector<int>& place_of = scratch->place_of;
  std::vector<int>& listed = scratch->listed;
  std::ranges::fill(place_of, -1);
  // The trees have pushed the edges out of the cache, and reading them in sequence is far quicker.
  for (std::size_t index = 0; index < edges.size(); index += 2)
    __builtin_prefetch(&edges[index], 0, 2);
  const int* first_leaving = graph->first_leaving().data();
  first_step.resize(order.size() + 1);
  int count = 0;
  int places = 0;
  for (const int node : order) {
    const int degree = first_leaving[node + 1] - first_leaving[node];
    list_run(first_leaving[node], degree, &listed[count]);
    place_of[node] = places;
    first_step[++places] = count += degree;
  }
  const std::vector<int>& first_entering = graph->first_entering();
  destinations.clear();
  for (const int node : destination_nodes) {
    if (place_of[node] < 0) place_of[node] = places++;
    destinations.push_back(place_of[node]);
    for (int index = first_entering[node]; index < first_entering[node + 1]; ++index) {
      const int tail = place_of[edges[index].tail];
      if (tail >= 0 && tail < size_of(order)) listed[count++] = index;
    }
  }
  for (int step = 0; step < count; ++step) {
    const TreeEdge& edge = edges[listed[step]];
    steps[step] = edge;
    steps[step].tail = place_of[edge.tail];
    steps[step].head = place_of[edge.head];
  }
  step_count = count;
  place_count = places;
}

bool BatchTrees::grow(int most_corrections) {
  haul_count = -1;
  return HWY_DYNAMIC_DISPATCH(grow)(*this, most_corrections);
}

void BatchTrees::push_flows(Push what) {
  // With fewer steps the flows stay in the cache, and a move costs less than sorting it out.
  constexpr int kManySteps = 5000;
  if (what.through || step_count > kManySteps) find_hauls(*this);
  if (what.valued) valued_flow.resize(flow.size());
  if (what.cut) cut_flow.resize(flow.size());
  HWY_DYNAMIC_DISPATCH(push_flows)(*this, what);
}

void BatchTrees::find_ties(const TieFilter& filter, std::vector<NearTie>& ties) {
  HWY_DYNAMIC_DISPATCH(find_ties)(*this, filter, ties);
}

void BatchTrees::sum_along_routes(std::span<const float> edge_value, std::vector<Floats>& sums) {
  find_hauls(*this);
  sums.resize(distance.size());
  HWY_DYNAMIC_DISPATCH(sum_along_routes)(*this, edge_value.data(), sums.data());
}

void BatchTrees::least_beyond(std::span<const std::int32_t> values, std::vector<Counts>& least) {
  find_hauls(*this);
  least.resize(distance.size());
  HWY_DYNAMIC_DISPATCH(least_beyond)(*this, values.data(), least.data());
}

}  // namespace tollsweep
#endif
