#include "tollsweep/equilibrium/trees/tree_tangent.hpp"

#include <cmath>

#include "tollsweep/base/normal.hpp"

namespace tollsweep {
namespace {

class TreeTangent final : public RouteShares {
 public:
  TreeTangent(const TreePoint& point, TreeLoader loader)
      : RouteShares(point.layers(), point.loading.flow), point_(point), loader_(std::move(loader)) {
    loader_.find_shares({point.cost, point.charge}, *this);
  }

  Vector by_time(const Vector& weight) override { return point_.by_time(weight); }

  double felt_share(int link) const override {
    const double deviation = loader_.samples().deviation[link];
    return deviation > 0 ? normal_below(point_.cost[link] / deviation) : 1;
  }

  Vector flow_by_variance(const Vector& change) override {
    constexpr double kVarianceStep = 0.1;  // Enough for many of the samples to change their routes.
    const TreeSamples& samples = loader_.samples();
    Vector deviation = samples.deviation;
    for (int arc = 0; arc < size_of(deviation); ++arc)
      deviation[arc] = std::sqrt(deviation[arc] * deviation[arc] + kVarianceStep * change[arc]);
    TreeLoader other = loader_;
    other.resample(std::make_shared<TreeSamples>(*samples.layers, std::move(deviation),
                                                 samples.seed, samples.trees_asked));
    Vector flow = other.load({point_.cost, point_.charge}, std::nullopt).flow;
    for (int arc = 0; arc < size_of(flow); ++arc)
      flow[arc] = (flow[arc] - point_.loading.flow[arc]) / kVarianceStep;
    return flow;
  }

 private:
  const TreePoint& point_;
  TreeLoader loader_;
};

}  // namespace

void TreeLoader::find_shares(const TreeCosts& costs, RouteShares& shares) {
  const Layers& layers = *samples_->layers;
  for (int kind = 0; kind < layers.kind_count(); ++kind) {
    const KindWalk shared = walk_over(kind, costs);
    PerThread<BatchWalk> walks;
    for_each_part(layers.first_day_of(kind + 1) - layers.first_day_of(kind), [&](int part) {
      BatchWalk& walk = walks.mine(shared);
      std::vector<Vector> flow(layers.period_count(), Vector(layers.edge_count()));
      const auto add_period = [&](const SampledOrigin& from, const LayerOrigin& member, int batch,
                                  bool /*wanted*/) {
        BatchTrees& trees = walk.periods[member.period].trees;
        trees.push_flows({.valued = false, .cut = false, .through = false});
        if ((batch + 1) % samples_->chunk_batches == 0 || batch + 1 == from.batches)
          count_lanes(trees.flow, 1, flow[member.period].data(), nullptr);
      };
      const SampledOrigin& origin = samples_->origins[layers.first_day_of(kind) + part];
      walk.run(origin.first_batch, origin.first_batch + origin.batches, {add_period});
      for (const LayerOrigin& member : origin.day) shares.set(member, flow[member.period]);
    });
  }
}

std::unique_ptr<Tangent> tree_tangent(const TreePoint& point, TreeLoader loader) {
  return std::make_unique<TreeTangent>(point, std::move(loader));
}

}  // namespace tollsweep
