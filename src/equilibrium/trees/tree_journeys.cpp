// Follows the sampled travellers, and adds them to their pairs' journeys.
#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <utility>

#include "tollsweep/equilibrium/trees/tree_loader.hpp"

namespace tollsweep {
namespace {

// In an order that a compiler may put in vectors.
double sum_over_lanes(auto term) {
  constexpr int kParts = 4;
  float parts[kParts] = {};
  for (int first = 0; first < kBatchLanes; first += kParts) {
    for (int part = 0; part < kParts; ++part) parts[part] += term(first + part);
  }
  return (parts[0] + parts[2]) + (parts[1] + parts[3]);
}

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
      for (std::vector<float>& meter : std::span(meters_.back()).subspan(kTime)) {
        if (std::ranges::all_of(meter, [](float each) { return each == 0; })) meter.clear();
      }
    }
  }

  // Returns the parts of the error of the origin's user cost. It errs by its own samples, and by
  // what all samples do to the link times.
  Vector add_origin(const SampledOrigin& from, const Block& time_noise, Journeys& journeys) {
    Vector parts(kNoiseGroups);
    const auto add_period = [&](const SampledOrigin&, const LayerOrigin& member, int batch,
                                bool /*wanted*/) {
      PeriodWalk& own = walk_.periods[member.period];
      add_batch(member, own, journeys);
      parts[batch % kNoiseGroups] +=
          value_ * total_and_contrast(own.demand.cost, &own.trees.value).second;
      own.trees.push_flows({.valued = true, .cut = false, .through = false});
    };
    walk_.run(from.first_batch, from.first_batch + from.batches,
              {add_period, [](const SampledOrigin&, int) { return true; }});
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

  // Calls `visit(index, its lanes' readings)` for each of the origin's pairs. One meter at a time
  // stays in the cache.
  void read(int period, Meter meter, BatchTrees& trees, auto visit) {
    trees.sum_along_routes(meters_[period][meter], readings_);
    for (int index = 0; index < size_of(trees.destinations); ++index)
      visit(index, readings_[trees.destinations[index]].lane);
  }

  // Of one pair's travellers, in money. `cost(lane)` is in time.
  double worth(const PeriodWalk& walk, int index, auto cost) const {
    const float* value = walk.trees.value.lane;
    return value_ * walk.demand.arrivals[index].trips *
           sum_over_lanes([&](int lane) { return value[lane] * cost(lane); });
  }

  // Marks those who do not prefer a no-travel option. Returns the cost to all of them.
  double send_or_keep_home(const PeriodWalk& walk, int index, const float* rise) {
    const float* away = walk.trees.distance[walk.trees.destinations[index]].lane;
    const float* home = walk.demand.options.empty() ? away : walk.demand.home_cost[index].lane;
    float* travelling = travelling_[index].lane;
    for (int lane = 0; lane < kBatchLanes; ++lane)
      travelling[lane] = home[lane] < away[lane] ? 0.0F : 1.0F;
    return worth(walk, index, [&](int lane) { return std::min(away[lane], home[lane]); }) +
           worth(walk, index, [&](int lane) { return travelling[lane] * rise[lane]; });
  }

  // Gives each lane the share of its trips that the demand rule leaves, and adds the rule's costs.
  void add_elastic(const PeriodWalk& walk, int index, int pair, const float* rise,
                   Journeys& journeys) {
    const Demand<float>& demand = *walk.demand.elastic;
    const double trips = walk.demand.arrivals[index].trips;
    float* travelling = travelling_[index].lane;
    for (const int half : {0, 1}) {
      const int entry = 2 * index + half;
      const int first = half * kHalfLanes;  // Its lanes share their value.
      std::fill_n(travelling + first, kHalfLanes, demand.share[entry]);
      journeys.retimed[pair] += trips * kHalfLanes * demand.leaving(entry);
      journeys.user_cost[pair] +=
          value_ * trips * kHalfLanes * walk.trees.value.lane[first] * demand.user_cost[entry];
    }
    journeys.user_cost[pair] +=
        worth(walk, index, [&](int lane) { return travelling[lane] * rise[lane]; });
  }

  void add_trips_and_costs(const LayerOrigin& member, PeriodWalk& walk, Journeys& journeys) {
    travelling_.resize(walk.demand.arrivals.size());
    read(member.period, kRise, walk.trees, [&](int index, const float* rise) {
      const int pair = member.origin.begin + index;
      const double cost = send_or_keep_home(walk, index, rise);
      journeys.cost[pair] += cost;
      if (walk_.elastic()) {
        add_elastic(walk, index, pair, rise, journeys);
      } else {
        journeys.user_cost[pair] += cost;
      }
      journeys.trips[pair] += walk.demand.arrivals[index].trips * sum_over_lanes([&](int lane) {
                                return travelling_[index].lane[lane];
                              });
    });
  }

  void add_batch(const LayerOrigin& member, PeriodWalk& walk, Journeys& journeys) {
    add_trips_and_costs(member, walk, journeys);
    const auto add = [&](Meter meter, float most, Vector& totals) {
      if (meters_[member.period][meter].empty()) return;
      read(member.period, meter, walk.trees, [&](int index, const float* reading) {
        const float* travelling = travelling_[index].lane;
        totals[member.origin.begin + index] +=
            walk.demand.arrivals[index].trips * sum_over_lanes([&](int lane) {
              return travelling[lane] * std::min(reading[lane], most);
            });
      });
    };
    constexpr float kAny = std::numeric_limits<float>::max();
    add(kTime, kAny, journeys.time);
    add(kLength, kAny, journeys.distance);
    add(kPaid, kAny, journeys.paid);
    add(kTolled, 1, journeys.tolled_trips);
  }

  BatchWalk walk_;
  const Layers& layers_;
  double value_;
  double unit_;
  std::vector<std::array<std::vector<float>, kMeterCount>> meters_;  // Per period, and then edge.
  std::vector<Floats> readings_;                                     // Per place.
  std::vector<Floats> travelling_;  // Per pair of the origin, the share of its trips that is made.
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
  anchors_ = false;
  return result;
}

}  // namespace tollsweep
