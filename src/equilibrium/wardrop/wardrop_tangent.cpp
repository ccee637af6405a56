// More trips take the routes in use, and the swaps between those then settle them.
#include "tollsweep/equilibrium/route_shares.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

class WardropTangent final : public RouteShares {
 public:
  WardropTangent(const ArcState& state, const Vector& flow, RouteSwaps swaps,
                 std::vector<int> layer_of, double accuracy)
      : RouteShares(*state.layers, flow),
        state_(state),
        swaps_(std::move(swaps)),
        layer_of_(std::move(layer_of)),
        accuracy_(accuracy) {}

  Vector by_time(const Vector& weight) override {
    return swap_sensitivity(swaps_, layer_of_, state_, weight, {}, nullptr, accuracy_ * accuracy_)
        .by_charge;
  }

 private:
  const ArcState& state_;
  RouteSwaps swaps_;
  std::vector<int> layer_of_;
  double accuracy_;
};

}  // namespace

std::unique_ptr<Tangent> WardropAssignment::tangent(double accuracy) {
  const Layers& layers = *layers_;
  Scratch scratch;
  find_swaps(0, origin_count(), SwapFinder::Scope::kTied, scratch);
  auto made = std::make_unique<WardropTangent>(state_, latest_.flow, std::move(scratch.swaps),
                                               layer_by_origin(), accuracy);
  PerThread<OpenBush> opened;
  for_each_part(layers.day_count(), [&](int day) {
    OpenBush& open = opened.mine(layers);
    for (const LayerOrigin& member : layers.day(day)) {
      const Bush& bush = *bushes_[member.index];
      open.open(bush);
      Vector flow(TangleWays(layers.routing()).count());
      open.for_each_flow(bush, [&](int edge, double own) { flow[edge] = own; });
      if (is_shared_) ties_->add_changes(member.index, flow);
      made->set(member, flow);
    }
  });
  return made;
}

}  // namespace tollsweep
