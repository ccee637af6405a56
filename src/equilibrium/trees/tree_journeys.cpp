// Follows the sampled travellers, and adds them to their pairs' journeys.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "tollsweep/equilibrium/trees/tree_loader.hpp"

namespace tollsweep {
namespace {

class Follower {
 public:
  Follower(const KindWalk& shared, const Vector& rise, const Meters& meters)
      : walk_(shared),
        layers_(*shared.samples.layers),
        value_(layers_[shared.layer].value),
        unit_(shared.samples.unit) {
    for (int layer = shared.layer; meters_.size() < walk_.periods.size(); ++layer) {
      const Routing& routing = layers_.routing(layer);
      meters_.push_back({floats_of(routing.on_edges(rise)),
                         floats_of(routing.edge_times(meters.time)),
                         floats_of(routing.on_edges(meters.length)),
                         floats_of(layers_.edges_of(layer, meters.paid)),
                         floats_of(layers_.edges_of(layer, meters.tolled))});
    }
  }

  // Returns the parts of the error of the origin's user cost. It errs by its own samples, and by
  // what all samples do to the link times.
  Vector add_origin(const SampledOrigin& from, const Block& time_noise, Journeys& journeys) {
    Vector parts(kNoiseGroups);
    const auto after_batch = [&](const SampledOrigin&, int batch) {
      for (const LayerOrigin& member : from.day) {
        PeriodWalk& own = walk_.periods[member.period];
        add_batch(member, own, journeys);
        parts[batch % kNoiseGroups] +=
            value_ * total_and_contrast(own.demand.cost, &own.trees.value).second;
        own.trees.push_flows({.valued = true, .felt = false, .through = false});
      }
    };
    walk_.run(from.first_batch, from.first_batch + from.batches, after_batch,
              [](const SampledOrigin&) {});
    BlockRow draws{};
    for (const LayerOrigin& member : from.day) {
      Vector flow(layers_.edge_count());
      count_lanes(walk_.periods[member.period].trees.valued_flow,
                  value_ * unit_ / std::sqrt(kBlockWidth), flow.data(), nullptr);
      layers_.routing(member.layer).for_each_road([&](int edge, int link) {
        for (int draw = 0; flow[edge] != 0 && draw < kBlockWidth; ++draw)
          draws.column[draw] += flow[edge] * time_noise[link].column[draw];
      });
    }
    parts.insert(parts.end(), std::begin(draws.column), std::end(draws.column));
    return parts;
  }

 private:
  enum Meter { kRise, kTime, kLength, kPaid, kTolled, kMeterCount };

  static std::vector<float> floats_of(std::span<const double> values) {
    return {values.begin(), values.end()};
  }

  void add_batch(const LayerOrigin& member, PeriodWalk& walk, Journeys& journeys) {
    BatchTrees& trees = walk.trees;
    const BatchDemand& demand = walk.demand;
    const Origin& origin = member.origin;
    for (int meter = 0; meter < kMeterCount; ++meter)
      trees.sum_along_routes(meters_[member.period][meter], readings_[meter]);
    for (int index = 0; index < origin.end - origin.begin; ++index) {
      const int place = trees.destinations[index];
      const int pair = origin.begin + index;
      const double trips = demand.arrivals[index].trips;
      for (int lane = 0; lane < kBatchLanes; ++lane) {
        const int half = 2 * index + lane / kHalfLanes;
        const float away = trees.distance[place].lane[lane];
        const float home = demand.options.empty() ? away : demand.home_cost[index].lane[lane];
        const double travelling =
            walk_.elastic() ? demand.elastic->share[half] : (home < away ? 0.0F : 1.0F);
        const auto read = [&](Meter meter) { return double{readings_[meter][place].lane[lane]}; };
        journeys.add(pair, travelling * trips,
                     {read(kTime), read(kLength), read(kPaid), read(kTolled)});
        if (walk_.elastic()) journeys.retimed[pair] += trips * demand.elastic->leaving(half);
        const double valued = value_ * trees.value.lane[lane] * trips;
        const double cost = std::min(away, home) + (home < away ? 0 : read(kRise));
        journeys.cost[pair] += valued * cost;
        journeys.user_cost[pair] +=
            valued *
            (walk_.elastic() ? demand.elastic->user_cost[half] + travelling * read(kRise) : cost);
      }
    }
  }

  BatchWalk walk_;
  const Layers& layers_;
  double value_;
  double unit_;
  std::vector<std::array<std::vector<float>, kMeterCount>> meters_;  // Per period, and then edge.
  std::array<std::vector<Floats>, kMeterCount> readings_;
};

}  // namespace

Journeys TreeLoader::journeys(const TreeCosts& costs, const Vector& rise, const Block& time_noise,
                              const Meters& meters) {
  const std::vector<SampledOrigin>& origins = samples_->origins;
  Journeys result(size_of(samples_->layers->network().pairs));
  result.origin_noise.resize(origins.size());
  for (int kind = 0; kind < samples_->layers->kind_count(); ++kind) {
    const int begin = samples_->layers->first_day_of(kind);
    const int end = samples_->layers->first_day_of(kind + 1);
    const KindWalk shared = walk_over(kind, costs);
    PerThread<Follower> followers;
    for_each_part(end - begin, [&](int part) {
      result.origin_noise[begin + part] =
          followers.mine(shared, rise, meters)
              .add_origin(origins[begin + part], time_noise, result);
    });
  }
  return result;
}

}  // namespace tollsweep
