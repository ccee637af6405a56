#include "tollsweep/equilibrium/trees/batch_walk.hpp"

#include <climits>

namespace tollsweep {

PeriodWalk::PeriodWalk(const KindWalk& shared, int period, TreeScratch& scratch)
    : trees(shared.samples.graphs[shared.layer + period], shared.samples.noise, scratch) {
  const Layers& layers = *shared.samples.layers;
  const Routing& routing = layers.routing(period);
  for (TreeEdge& edge : trees.edges) {
    const int link = routing.link[edge.edge];
    if (link == Routing::kNone) continue;
    edge.deviation = tree_cost(shared.samples.deviation[link]);
    edge.time = tree_cost(shared.costs.cost[link] + edge.penalty);
    edge.charge = tree_cost(shared.costs.charge[layers.arc(shared.layer + period, edge.edge)]);
  }
}

BatchWalk::BatchWalk(const KindWalk& shared)
    : rule(shared.samples.layers->demand_rule(shared.layer)),
      demand(shared.samples.layers->period_count()),
      shared_(shared),
      scratch_(shared.samples.layers->routing()) {
  periods.reserve(demand.size());
  for (int period = 0; period < size_of(demand); ++period)
    periods.emplace_back(shared, period, scratch_).demand.elastic = &demand[period];
}

void BatchWalk::enter(const LayerOrigin& member) {
  const TreeSamples& samples = shared_.samples;
  const Layers& layers = *samples.layers;
  const auto [node, begin, end] = member.origin;
  PeriodWalk& own = periods[member.period];
  own.destinations = std::span(samples.destinations).subspan(begin, end - begin);
  own.order = shared_.orders[member.index];
  if (own.order) own.trees.set_origin(own.order->nodes, own.destinations);
  if (!layers.has_no_travel()) return;
  const Network& network = layers.network();
  own.demand.home_units.assign(end - begin, 0);
  own.demand.options.clear();
  for (int pair = begin; pair < end; ++pair) {
    const int arc = network.no_travel_arc(pair);
    own.demand.options.push_back(
        {static_cast<std::uint32_t>(hash_of(samples.seed, arc)),
         static_cast<float>(network.pairs[pair].no_travel_cost), tree_cost(samples.deviation[arc]),
         tree_cost(shared_.costs.charge[layers.no_travel_arc(member.layer, pair)])});
  }
}

// An order is renewed once costs have moved enough to make it slow.
void BatchWalk::grow(const SampledOrigin& from, const LayerOrigin& member, int batch) {
  PeriodWalk& own = periods[member.period];
  BatchTrees& trees = own.trees;
  own.demand.arrivals = shared_.samples.arrivals_of(from, member.origin, batch, own.arrivals);
  trees.key = shared_.samples.key(from, batch);
  trees.value = shared_.samples.values(from, batch);
  for (int lane = 0; lane < kBatchLanes; ++lane)
    trees.per_value.lane[lane] = 1 / trees.value.lane[lane];
  if (!own.order || !trees.grow(own.order->corrections * 3 / 2 + size_of(own.order->nodes) / 4)) {
    const int start = shared_.samples.layers->routing().start[from.node()];
    std::vector<int> nodes = trees.graph->order_from(start, trees.edges);
    trees.set_origin(nodes, own.destinations);
    trees.grow(INT_MAX);
    own.order = std::make_shared<NodeOrder>(NodeOrder{std::move(nodes), trees.corrections});
  }
  if (elastic()) own.demand.average_costs(trees);
}

void BatchWalk::apply_rule(const SampledOrigin& from, int batch) {
  for (Demand<float>& each : demand) each.ask_nothing();
  std::span untolled = std::span(*shared_.reference_cost).subspan(from.reference_of(batch));
  for (const LayerOrigin& member : from.day) {
    const std::vector<float>& cost = periods[member.period].demand.mean_cost;
    if (shared_.anchors) std::ranges::copy(cost, untolled.begin());
    demand[member.period].ask(member.origin.begin, member.origin.end, untolled, cost);
    untolled = untolled.subspan(cost.size());
  }
  rule.apply(demand);
}

void BatchWalk::take_batch(const SampledOrigin& from, int batch, const BatchVisitor& visitor) {
  const bool whole = visitor.wants && visitor.wants(from, batch);
  for (const LayerOrigin& member : from.day) {
    // Where only their means count, all periods' distances go in one place, which stays in the
    // cache.
    std::vector<Floats>& own = periods[member.period].trees.distance;
    std::vector<Floats>& used = elastic() && !whole ? periods.front().trees.distance : own;
    own.swap(used);
    grow(from, member, batch);
    own.swap(used);
  }
  if (elastic()) apply_rule(from, batch);
  if (!visitor.after_period) return;
  for (const LayerOrigin& member : from.day) {
    PeriodWalk& own = periods[member.period];
    if (elastic()) {
      own.demand.send_elastic(batch, own.trees);
    } else if (shared_.samples.layers->has_no_travel()) {
      own.demand.send_unless_home_is_better(batch, own.trees);
    } else {
      own.demand.send_all(batch, own.trees);
    }
    visitor.after_period(from, member, batch, whole);
  }
  if (whole && visitor.after_batch) visitor.after_batch(from);
}

void BatchWalk::run(int begin, int end, const BatchVisitor& visitor) {
  for (int index = shared_.samples.origin_of(begin); begin < end; ++index) {
    const SampledOrigin& from = shared_.samples.origins[index];
    const bool opens = begin == from.first_batch;
    for (const LayerOrigin& member : from.day) enter(member);
    for (; begin < std::min(end, from.first_batch + from.batches); ++begin)
      take_batch(from, begin - from.first_batch, visitor);
    for (const LayerOrigin& member : from.day) {
      if (opens) shared_.next_orders[member.index] = periods[member.period].order;
    }
    if (visitor.after_origin) visitor.after_origin(from);
  }
}

}  // namespace tollsweep
