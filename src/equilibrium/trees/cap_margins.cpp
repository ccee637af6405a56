#include "tollsweep/equilibrium/trees/cap_margins.hpp"

#include <bit>
#include <cmath>

namespace tollsweep {
namespace {

// A route within this share of the cap takes either path, as the rounding of its cost falls.
constexpr float kCapRounding = 1e-4F;

}  // namespace

bool CapOnCycle::admits(float margin) const {
  const auto [low, high] = std::minmax({margin, margin - toll_change});
  return toll_change == 0 || low > rounding || high < -rounding;
}

CapMargins::CapMargins(const KindWalk& shared, int period)
    : routing_(shared.samples.layers->routing()),
      cap_(tree_cost(shared.samples.layers->cap_charge(shared.layer))) {
  const Layers& layers = *shared.samples.layers;
  const Network& network = layers.network();
  const Layer& layer = layers[shared.layer + period];
  Vector by_road(network.road_count());
  routing_.for_each_road([&](int edge, int road) {
    if (routing_.fare[edge] != Routing::Fare::kToll) return;
    const double existing = layer.users->toll_multiplier *
                            network.links[network.link_in(period, road)].toll / layer.value;
    by_road[road] = shared.costs.charge[layers.arc(shared.layer + period, edge)] - existing;
  });
  for (const double toll : routing_.on_edges(by_road)) toll_.push_back(tree_cost(toll));
}

std::optional<CapOnCycle> CapMargins::on_cycle(std::span<const SignedStep> cycle,
                                               float sign) const {
  float taken = 0;
  float left = 0;
  float caps = 0;
  for (const SignedStep& each : cycle) {
    (each.sign > 0 ? taken : left) += toll_[each.step->edge];
    if (routing_.fare[each.step->edge] == Routing::Fare::kCap) caps += each.sign;
  }
  CapOnCycle result{kCapRounding * cap_};
  const auto rounded = [&](float amount) {
    return std::abs(amount) > result.rounding ? amount : 0;
  };
  if (caps == 0) {
    result.toll_change = sign * rounded(taken - left);
    return result;
  }
  // The paths part at the origin and meet at the destination, so these are whole routes.
  result.margins = {rounded(caps * (taken - cap_)), rounded(caps * (cap_ - left))};
  const auto [least, most] = std::ranges::minmax(result.margins);
  return least >= 0 && most > 0 ? std::optional(result) : std::nullopt;
}

// The least of some exponential draws over their weights falls to each by its weight.
void CapMargins::draw_trips(PeriodWalk& walk) {
  const std::span<const Arrival> arrivals = walk.demand.arrivals;
  index_mask_ = static_cast<std::int32_t>(std::bit_ceil(arrivals.size()) - 1);
  Random random(hash_of(walk.trees.key, index_mask_));
  lots_.clear();
  for (int index = 0; index < size_of(arrivals); ++index) {
    const float lot = std::abs(std::log(static_cast<float>(1 - random.uniform()))) /
                      std::max(arrivals[index].trips, std::numeric_limits<float>::min());
    lots_.push_back((std::bit_cast<std::int32_t>(lot) & ~index_mask_) | index);
  }
  walk.trees.least_beyond(lots_, drawn_);
  walk.trees.sum_along_routes(toll_, tolls_);
}

float CapMargins::margin_at(const BatchTrees& trees, const NearTie& tie) const {
  const int trip = drawn_[trees.steps[tie.step].head].lane[tie.lane] & index_mask_;
  return cap_ - tolls_[trees.destinations[trip]].lane[tie.lane];
}

bool CapMargins::is_with_own_route(const BatchTrees& trees, const NearTie& tie) const {
  constexpr float kRounding = 1e-6F;  // Of a route's cost.
  if (tie.step < trees.first_step.back()) return false;
  const float own_gap = std::abs(margin_at(trees, tie)) * trees.per_value.lane[tie.lane];
  return std::abs(tie.gap - own_gap) <=
         kRounding * trees.distance[trees.steps[tie.step].head].lane[tie.lane];
}

}  // namespace tollsweep
