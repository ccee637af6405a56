#include "tollsweep/equilibrium/trees/tree_loader.hpp"

#include <algorithm>
#include <utility>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/trees/response_builder.hpp"
#include "tollsweep/equilibrium/trees/route_terms.hpp"

namespace tollsweep {
namespace {

// What one chunk of batches adds to a loading in one period.
struct PeriodChunk {
  Vector flow;  // These three are per edge. The last two may be empty.
  Vector valued_flow;
  Vector cut_flow;
  NoiseGroup noise;
  double user_cost = 0;
  double perceived_cost = 0;
  double added_units = 0;
  std::vector<std::pair<int, std::int64_t>> home_units = {};  // By pair.
  FoundTies ties = {};
};

struct Chunk {
  int index;
  std::vector<PeriodChunk> periods = {};
  Response routes = {nullptr};
};

struct Worker {
  Worker(const KindWalk& shared, const ResponseBuilder* builder) : walk(shared) {
    if (builder == nullptr) return;
    rules = &builder->rules();
    routes.emplace(*rules, shared.layer);
    finders.reserve(walk.periods.size());
    while (finders.size() < walk.periods.size())
      finders.emplace_back(*builder, shared, size_of(finders));
  }

  BatchWalk walk;
  const TieRules* rules = nullptr;  // These three are for a response.
  std::vector<TieFinder> finders;
  std::optional<RouteTerms> routes;
};

bool is_ever_cut_off(const KindWalk& shared) {
  const Layers& layers = *shared.samples.layers;
  for (int layer = shared.layer; layer < shared.layer + layers.period_count(); ++layer) {
    const std::vector<int>& link_of = layers.routing(layer).link;
    for (const TreeEdge& edge : shared.samples.graphs[layer].edges()) {
      const int link = link_of[edge.edge];
      if (link != Routing::kNone &&
          may_be_cut_off(shared.costs.cost[link], shared.samples.deviation[link]))
        return true;
    }
  }
  return false;
}

Chunk empty_chunk(int index, const KindWalk& shared, BatchTrees::Push what) {
  const int edges = shared.samples.layers->edge_count();
  const int valued = what.valued ? edges : 0;
  Chunk chunk{index};
  for (int period = 0; period < shared.samples.layers->period_count(); ++period) {
    chunk.periods.push_back(
        {Vector(edges),
         Vector(valued),
         Vector(what.cut ? edges : 0),
         {shared.layer + period, 0, std::vector<float>(edges), std::vector<float>(valued)}});
  }
  return chunk;
}

void push_batch(BatchTrees::Push what, PeriodWalk& walk, PeriodChunk& chunk) {
  walk.trees.push_flows(what);
  const auto [user_cost, contrast] = total_and_contrast(walk.demand.cost, &walk.trees.value);
  chunk.user_cost += user_cost;
  chunk.noise.user_cost += contrast;
  chunk.perceived_cost += total_and_contrast(walk.demand.cost).first;
  chunk.added_units += total_and_contrast(walk.demand.added_units).first;
}

void load_chunk(const TreeSamples& samples, int begin, int end, BatchTrees::Push what,
                Worker& worker, Chunk& chunk) {
  std::vector<PeriodWalk>& walks = worker.walk.periods;
  const auto wants = [&](const SampledOrigin& from, int batch) {
    return worker.rules != nullptr && worker.rules->wants(from, batch);
  };
  const auto add_period = [&](const SampledOrigin& from, const LayerOrigin& member, int /*batch*/,
                              bool wanted) {
    what.through = wanted;
    push_batch(what, walks[member.period], chunk.periods[member.period]);
    if (wanted) worker.finders[member.period].add(from, walks[member.period]);
  };
  const auto add_routes = [&](const SampledOrigin& from) { worker.routes->add(from, worker.walk); };
  const auto add_homes = [&](const SampledOrigin& from) {
    for (const LayerOrigin& member : from.day) {
      const std::vector<std::int64_t>& units = walks[member.period].demand.home_units;
      for (int index = 0; index < size_of(units); ++index)
        chunk.periods[member.period].home_units.emplace_back(member.origin.begin + index,
                                                             units[index]);
    }
  };
  worker.walk.run(begin, end, {add_period, wants, add_routes, add_homes});
  for (int period = 0; period < size_of(walks); ++period) {
    BatchTrees& trees = walks[period].trees;
    PeriodChunk& own = chunk.periods[period];
    count_lanes(trees.flow, samples.unit, own.flow.data(), own.noise.flow.data());
    count_lanes(trees.valued_flow, samples.unit, own.valued_flow.data(),
                own.noise.valued_flow.data());
    count_lanes(trees.cut_flow, samples.unit, own.cut_flow.data(), nullptr);
    if (worker.routes) own.ties = worker.finders[period].take();
  }
  if (worker.routes) chunk.routes = worker.routes->take();
}

// `place` is that of its noise group, which may be the next new one.
void add_chunk(const TreeSamples& samples, int place, PeriodChunk& chunk, TreeLoading& loading) {
  const Layers& layers = *samples.layers;
  const int layer = chunk.noise.layer;
  const Vector& valued = chunk.valued_flow.empty() ? chunk.flow : chunk.valued_flow;
  add_to(&loading.flow[layers.arc(layer, 0)], chunk.flow);
  add_to(&loading.valued_flow[layers.arc(layer, 0)], valued);
  double* felt = &loading.felt_flow[layers.arc(layer, 0)];
  add_to(felt, valued);
  for (int edge = 0; edge < size_of(chunk.cut_flow); ++edge)
    felt[edge] -= std::min(chunk.cut_flow[edge], valued[edge]);
  for (const auto& [pair, units] : chunk.home_units)
    loading.flow[layers.no_travel_arc(layer, pair)] += samples.unit * static_cast<double>(units);
  loading.user_cost[layer] += chunk.user_cost;
  loading.perceived_cost += layers[layer].users->pce * chunk.perceived_cost;
  loading.trips[layer] += samples.unit * chunk.added_units;
  chunk.noise.part = place / layers.period_count();
  if (place == size_of(loading.noise)) return loading.noise.push_back(std::move(chunk.noise));
  NoiseGroup& group = loading.noise[place];
  add_to(group.flow.data(), chunk.noise.flow);
  add_to(group.valued_flow.data(), chunk.noise.valued_flow);
  group.user_cost += chunk.noise.user_cost;
}

void load_kind(const KindWalk& shared, ResponseBuilder* builder, TreeLoading& loading) {
  const TreeSamples& samples = shared.samples;
  const Layers& layers = *samples.layers;
  const BatchTrees::Push what{layers[shared.layer].users->value_of_time.varies(),
                              is_ever_cut_off(shared), false};
  const Parts chunks = samples.chunks_of(shared.layer / layers.period_count());
  const int first_group = size_of(loading.noise);
  if (builder != nullptr) builder->begin_kind();
  PerThread<Worker> workers;
  merge_parts(
      chunks.count(),
      [&](int index) {
        Chunk chunk = empty_chunk(index, shared, what);
        load_chunk(samples, chunks.begin_of(index), chunks.end_of(index), what,
                   workers.mine(shared, builder), chunk);
        return chunk;
      },
      [&](Chunk& chunk) {
        const int first = first_group + chunk.index % kNoiseGroups * layers.period_count();
        for (int period = 0; period < layers.period_count(); ++period) {
          if (builder != nullptr) builder->add(period, chunk.periods[period].ties);
          add_chunk(samples, first + period, chunk.periods[period], loading);
        }
        if (builder != nullptr) builder->add_routes(chunk.routes);
      });
}

}  // namespace

TreeLoader::TreeLoader(std::shared_ptr<const TreeSamples> samples)
    : samples_(std::move(samples)), orders_(samples_->layers->origin_count()) {}

TreeLoading TreeLoader::load(const TreeCosts& costs, std::optional<ResponseOptions> response) {
  const Layers& layers = *samples_->layers;
  if (!(std::ranges::max(costs.charge) < kLargestTreeCost)) throw CostOverflow();
  const Vector per_arc(layers.arc_count());
  const Vector per_layer(layers.size());
  TreeLoading loading{per_arc, per_arc, per_arc, per_layer, per_layer, 0, {}, {&layers}};
  const auto builder =
      response ? std::make_unique<ResponseBuilder>(*samples_, *response, entry_count_) : nullptr;
  for (int kind = 0; kind < layers.kind_count(); ++kind)
    load_kind(walk_over(kind, costs), builder.get(), loading);
  anchors_ = false;
  const Vector made = layers.trips_made(loading.flow);
  std::ranges::transform(loading.trips, made, loading.trips.begin(), std::plus());
  if (!builder) return loading;
  loading.response = builder->finish();
  entry_count_ = loading.response.entries.size();
  return loading;
}

void TreeLoader::anchor_demand() {
  reference_cost_ = std::make_shared<std::vector<float>>(samples_->reference_count);
  anchors_ = true;
}

void TreeLoader::anchor_demand(const TreeCosts& costs) {
  anchor_demand();
  for (int kind = 0; kind < samples_->layers->kind_count(); ++kind) {
    const KindWalk shared = walk_over(kind, costs);
    const Parts chunks = samples_->chunks_of(kind);
    PerThread<BatchWalk> walks;
    for_each_part(chunks.count(), [&](int chunk) {
      walks.mine(shared).run(chunks.begin_of(chunk), chunks.end_of(chunk), {});
    });
  }
  anchors_ = false;
}

}  // namespace tollsweep
