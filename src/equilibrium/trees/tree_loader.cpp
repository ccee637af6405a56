#include "tollsweep/equilibrium/trees/tree_loader.hpp"

#include <algorithm>
#include <climits>
#include <cmath>
#include <utility>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/trees/response_builder.hpp"

namespace tollsweep {
namespace {

constexpr double kLargestCost = 1e30;  // Sums along a route must stay within a float.

// A time this many deviations above zero is cut off for three travellers in 100,000.
constexpr float kNeverCutOff = 4;

float capped(double cost) { return static_cast<float>(std::min(cost, kLargestCost)); }

template <typename Lanes>
std::pair<double, double> total_and_contrast(const Lanes& values, const Floats* weights = nullptr) {
  double halves[2] = {};
  for (int lane = 0; lane < kBatchLanes; ++lane) {
    halves[lane / kHalfLanes] +=
        values.lane[lane] * (weights != nullptr ? double{weights->lane[lane]} : 1);
  }
  return {halves[0] + halves[1], halves[0] - halves[1]};
}

}  // namespace

// Grows one layer's batches, and sends their trips.
class TreeLoader::Walk {
 public:
  Walk(TreeLoader& loader, int layer, const TreeCosts& costs)
      : trees(loader.samples_->graphs[layer], loader.samples_->noise),
        loader_(loader),
        samples_(*loader.samples_),
        layers_(*samples_.layers),
        layer_(layer),
        costs_(costs),
        elasticity_(loader.reference_cost_ ? static_cast<float>(layers_[layer].users->elasticity)
                                           : 0) {
    for (TreeEdge& edge : trees.edges) {
      edge.deviation = capped(samples_.deviation[edge.link]);
      edge.time = capped(costs.cost[edge.link]);
      edge.charge = capped(costs.charge[layers_.arc(layer, edge.link)]);
    }
  }

  bool elastic() const { return elasticity_ != 0; }

  // Calls `after_batch(origin, batch)` with the trips pending, and then `after_origin(origin)`.
  void run(auto after_batch, auto after_origin) {
    for (int index = 0; index < size_of(samples_.origins); ++index) {
      const SampledOrigin& from = samples_.origins[index];
      if (from.layer != layer_) continue;
      set_demand(from.origin);
      std::shared_ptr<const Order>& order = loader_.orders_[index];
      if (order) trees.set_origin(order->nodes, destinations_);
      for (int batch = 0; batch < from.batches; ++batch) {
        grow(from, batch, order);
        send(from, batch);
        after_batch(from, batch);
      }
      after_origin(from);
    }
  }

  std::size_t reference_of(const SampledOrigin& from, int batch) const {
    return from.first_reference + 2 * demand.arrivals.size() * batch;
  }

  BatchTrees trees;
  BatchDemand demand;

 private:
  void set_demand(const Origin& origin) {
    const int count = origin.end - origin.begin;
    destinations_ = std::span(samples_.destinations).subspan(origin.begin, count);

    if (!layers_.has_no_travel()) return;
    const Network& network = layers_.network();
    demand.home_units.assign(count, 0);
    demand.options.clear();
    for (int pair = origin.begin; pair < origin.end; ++pair) {
      const int arc = network.no_travel_arc(pair);
      demand.options.push_back({static_cast<std::uint32_t>(hash_of(samples_.seed, arc)),
                                static_cast<float>(network.pairs[pair].no_travel_cost),
                                capped(samples_.deviation[arc]),
                                capped(costs_.charge[layers_.no_travel_arc(layer_, pair)])});
    }
  }

  // An order is renewed once costs have moved enough to make it slow.
  void grow(const SampledOrigin& from, int batch, std::shared_ptr<const Order>& order) {
    trees.key = samples_.key(from, batch);
    trees.value = samples_.values(from, batch);
    for (int lane = 0; lane < kBatchLanes; ++lane)
      trees.per_value.lane[lane] = 1 / trees.value.lane[lane];
    if (order && trees.grow(order->corrections * 3 / 2 + size_of(order->nodes) / 4)) return;
    std::vector<int> nodes = trees.graph->order_from(from.origin.node, trees.edges);
    trees.set_origin(nodes, destinations_);
    trees.grow(INT_MAX);
    order = std::make_shared<Order>(Order{std::move(nodes), trees.corrections});
  }

  void send(const SampledOrigin& from, int batch) {
    demand.arrivals = samples_.arrivals_of(from, batch, arrivals_);
    if (elastic()) {
      demand.send_elastic(batch, elasticity_,
                          &(*loader_.reference_cost_)[reference_of(from, batch)], trees);
    } else if (layers_.has_no_travel()) {
      demand.send_unless_home_is_better(batch, trees);
    } else {
      demand.send_all(batch, trees);
    }
  }

  TreeLoader& loader_;
  const TreeSamples& samples_;
  const Layers& layers_;
  int layer_;
  const TreeCosts& costs_;
  float elasticity_;
  std::span<const int> destinations_;
  std::vector<Arrival> arrivals_;
};

// Adds one layer's flows to a loading.
class TreeLoader::Tally {
 public:
  Tally(Walk& walk, const TreeSamples& samples, int layer, TreeLoading& loading)
      : trees_(walk.trees),
        demand_(walk.demand),
        samples_(samples),
        layers_(*samples.layers),
        layer_(layer),
        loading_(loading),
        first_group_(size_of(loading.noise)),
        valued_(layers_[layer].users->value_of_time.varies()),
        felt_(std::ranges::any_of(trees_.edges, [](const TreeEdge& edge) {
          return edge.time < kNeverCutOff * edge.deviation;
        })) {}

  void add_batch(bool for_response) {
    trees_.push_flows({valued_, felt_, for_response});
    const auto [user_cost, contrast] = total_and_contrast(demand_.cost, &trees_.value);
    loading_.user_cost[layer_] += user_cost;
    group().user_cost += contrast;
    loading_.perceived_cost += layers_[layer_].users->pce * total_and_contrast(demand_.cost).first;
    loading_.trips[layer_] += samples_.unit * total_and_contrast(demand_.added_units).first;
    if (++batches_in_chunk_ == samples_.chunk_batches) count_chunk();
  }

  void add_origin(const Origin& origin) {
    for (int index = 0; index < size_of(demand_.home_units); ++index) {
      loading_.flow[layers_.no_travel_arc(layer_, origin.begin + index)] =
          samples_.unit * static_cast<double>(demand_.home_units[index]);
    }
  }

  void finish() {
    if (batches_in_chunk_ > 0) count_chunk();
    const auto copy = [&](const Vector& from, Vector& to) {
      std::ranges::copy(layers_.links_of(layer_, from), own(to));
    };
    if (!valued_) copy(loading_.flow, loading_.valued_flow);
    if (!felt_) copy(loading_.valued_flow, loading_.felt_flow);
  }

 private:
  double* own(Vector& per_arc) const { return &per_arc[layers_.arc(layer_, 0)]; }

  NoiseGroup& group() {
    const int index = first_group_ + chunks_ % kNoiseGroups;
    if (index == size_of(loading_.noise)) {
      const std::vector<float> zeros(layers_.link_count());
      loading_.noise.push_back({layer_, zeros, valued_ ? zeros : std::vector<float>()});
    }
    return loading_.noise[index];
  }

  void count_chunk() {
    const double unit = samples_.unit;
    count_lanes(trees_.flow, unit, own(loading_.flow), group().flow.data());
    if (valued_) {
      count_lanes(trees_.valued_flow, unit, own(loading_.valued_flow), group().valued_flow.data());
    }
    if (felt_) count_lanes(trees_.felt_flow, unit, own(loading_.felt_flow), nullptr);
    batches_in_chunk_ = 0;
    ++chunks_;
  }

  BatchTrees& trees_;
  const BatchDemand& demand_;
  const TreeSamples& samples_;
  const Layers& layers_;
  int layer_;
  TreeLoading& loading_;
  int first_group_;
  bool valued_;
  bool felt_;
  int batches_in_chunk_ = 0;
  int chunks_ = 0;
};

// Adds one layer's travellers to their pairs' journeys.
class TreeLoader::Survey {
 public:
  Survey(Walk& walk, const Layers& layers, int layer, const Vector& rise, const Meters& meters)
      : walk_(walk),
        value_(layers[layer].value),
        rise_(rise),
        time_(meters.time),
        paid_(layers.links_of(layer, meters.paid)),
        tolled_(layers.links_of(layer, meters.tolled)) {}

  void add_batch(const Origin& origin, int batch, Journeys& journeys) {
    BatchTrees& trees = walk_.trees;
    const BatchDemand& demand = walk_.demand;
    for (Meter* meter : {&rise_, &time_, &paid_, &tolled_}) {
      trees.sum_along_routes(meter->per_link, meter->readings);
    }
    for (int index = 0; index < origin.end - origin.begin; ++index) {
      const int place = trees.destinations[index];
      const int pair = origin.begin + index;
      const double trips = demand.arrivals[index].trips;
      for (int lane = 0; lane < kBatchLanes; ++lane) {
        const int half = 2 * index + lane / kHalfLanes;
        const float away = trees.distance[place].lane[lane];
        const float home = demand.options.empty() ? away : demand.home_cost[index].lane[lane];
        const double travelling =
            walk_.elastic() ? 1 + demand.growth[half] : (home < away ? 0.0F : 1.0F);
        const auto read = [&](const Meter& meter) {
          return double{meter.readings[place].lane[lane]};
        };
        journeys.add(pair, travelling * trips, read(time_), read(paid_), read(tolled_));
        const double valued = value_ * trees.value.lane[lane] * trips;
        const double cost = std::min(away, home) + (home < away ? 0 : read(rise_));
        journeys.cost[pair] += valued * cost;
        journeys.user_cost[pair] +=
            valued * (walk_.elastic() ? demand.area[half] + travelling * read(rise_) : cost);
      }
    }
    contrasts_[batch % kNoiseGroups] +=
        value_ * total_and_contrast(demand.cost, &trees.value).second;
    trees.push_flows({.valued = true, .felt = false, .through = false});
  }

  // An origin's user cost errs by its own samples, and by what all samples do to the link times.
  void add_origin(double unit, const Block& time_noise, Journeys& journeys) {
    Vector flow(time_noise.size());
    count_lanes(walk_.trees.valued_flow, value_ * unit / std::sqrt(kBlockWidth), flow.data(),
                nullptr);
    BlockRow draws{};
    for (int link = 0; link < size_of(flow); ++link) {
      for (int draw = 0; draw < kBlockWidth; ++draw)
        draws.column[draw] += flow[link] * time_noise[link].column[draw];
    }
    Vector& parts =
        journeys.origin_noise.emplace_back(std::exchange(contrasts_, Vector(kNoiseGroups)));
    parts.insert(parts.end(), std::begin(draws.column), std::end(draws.column));
  }

 private:
  struct Meter {
    explicit Meter(std::span<const double> values) : per_link(values.begin(), values.end()) {}

    std::vector<float> per_link;
    std::vector<Floats> readings;
  };

  Walk& walk_;
  Vector contrasts_ = Vector(kNoiseGroups);  // Of the origin in hand, by groups of batches.
  double value_;
  Meter rise_, time_, paid_, tolled_;
};

TreeLoader::TreeLoader(std::shared_ptr<const TreeSamples> samples)
    : samples_(std::move(samples)), orders_(samples_->origins.size()) {}

TreeLoading TreeLoader::load(const TreeCosts& costs, std::optional<ResponseOptions> response) {
  const Layers& layers = *samples_->layers;
  if (!(std::ranges::max(costs.charge) < kLargestCost)) throw CostOverflow();
  const Vector per_arc(layers.arc_count());
  const Vector per_layer(layers.size());
  TreeLoading loading{per_arc, per_arc, per_arc, per_layer, per_layer, 0, {}, {&layers}};
  std::optional<ResponseBuilder> builder;
  if (response) builder.emplace(*samples_, *response);
  for (int layer = 0; layer < layers.size(); ++layer) {
    Walk walk(*this, layer, costs);
    Tally tally(walk, *samples_, layer, loading);
    walk.run(
        [&](const SampledOrigin& from, int batch) {
          const bool wanted = builder && builder->wants(from, batch);
          tally.add_batch(wanted);
          if (wanted) builder->add(from, walk.demand, walk.elastic(), walk.trees);
        },
        [&](const SampledOrigin& from) { tally.add_origin(from.origin); });
    tally.finish();
  }
  const Vector made = layers.trips_made(loading.flow);
  std::ranges::transform(loading.trips, made, loading.trips.begin(), std::plus());
  if (builder) loading.response = builder->finish();
  return loading;
}

Journeys TreeLoader::journeys(const TreeCosts& costs, const Vector& rise, const Block& time_noise,
                              const Meters& meters) {
  const Layers& layers = *samples_->layers;
  Journeys result(size_of(layers.network().pairs));
  for (int layer = 0; layer < layers.size(); ++layer) {
    Walk walk(*this, layer, costs);
    Survey survey(walk, layers, layer, rise, meters);
    walk.run(
        [&](const SampledOrigin& from, int batch) { survey.add_batch(from.origin, batch, result); },
        [&](const SampledOrigin&) { survey.add_origin(samples_->unit, time_noise, result); });
  }
  return result;
}

void TreeLoader::anchor_demand(const TreeCosts& costs) {
  reference_cost_.reset();
  auto reference = std::make_shared<std::vector<float>>(samples_->reference_count + kBatchLanes);
  for (int layer = 0; layer < samples_->layers->size(); ++layer) {
    Walk walk(*this, layer, costs);
    walk.run(
        [&](const SampledOrigin& from, int batch) {
          walk.demand.average_costs(walk.trees);
          std::copy_n(walk.demand.mean_cost.data(), 2 * walk.demand.arrivals.size(),
                      reference->data() + walk.reference_of(from, batch));
        },
        [](const SampledOrigin&) {});
  }
  reference_cost_ = std::move(reference);
}

}  // namespace tollsweep
