#include "tollsweep/equilibrium/trees/rough_start.hpp"

#include <algorithm>

#include "tollsweep/equilibrium/assignment.hpp"

namespace tollsweep {
namespace {

// Newton's method takes over once a traveller's excess cost on a link is this share of a deviation.
constexpr double kCloseEnough = 0.3;
constexpr int kMostLoadings = 40;

// Only the travellers near a tie lose by a wrong time, so the times are further out than the loss.
constexpr double kReachPerExcess = 3;

// A mix of loadings.
struct Mix {
  Vector load;
  double constant_cost = 0;  // All that the travellers perceive besides the links' times.

  void move_towards(const Mix& other, double share) {
    for (int link = 0; link < size_of(load); ++link)
      load[link] += share * (other.load[link] - load[link]);
    constant_cost += share * (other.constant_cost - constant_cost);
  }
};

// The slope of the Beckmann function at `share` of the way from one mix to another.
double slope_between(const LinkTimes& times, const Mix& from, const Mix& to, double share) {
  double slope = to.constant_cost - from.constant_cost;
  for (int link = 0; link < size_of(from.load); ++link) {
    const double change = to.load[link] - from.load[link];
    slope +=
        change * (times.at(link, from.load[link] + share * change).time + times.fixed_cost(link));
  }
  return slope;
}

double best_share(const LinkTimes& times, const Mix& from, const Mix& to) {
  constexpr int kHalvings = 14;
  double share = 0.5;
  for (int halving = 2; halving <= kHalvings; ++halving) {
    share += std::ldexp(slope_between(times, from, to, share) > 0 ? -1 : 1, -halving);
  }
  return share;
}

// The share of the last target that makes the next direction conjugate to the last.
double conjugate_share(const Vector& slope, const Mix& now, const Mix& last, const Mix& loaded) {
  constexpr double kMostShare = 0.95;
  double top = 0;
  double bottom = 0;
  for (int link = 0; link < size_of(now.load); ++link) {
    const double bent = slope[link] * (last.load[link] - now.load[link]);
    top += bent * (loaded.load[link] - now.load[link]);
    bottom += bent * (loaded.load[link] - last.load[link]);
  }
  return top / bottom > 0 ? std::min(top / bottom, kMostShare) : 0;
}

}  // namespace

RoughStart rough_start(const LinkTimes& times, TreeLoader& loader, const Vector& charge) {
  const TreeSamples& samples = loader.samples();
  Vector cost;
  Vector slope;
  const auto loading_at = [&](const Vector& load) {
    times.costs(load, cost, slope);
    if (!std::isfinite(sum(cost))) throw CostOverflow();
    const TreeLoading loading = loader.load({cost, charge}, std::nullopt);
    Mix loaded{samples.layers->load_of(loading.flow)};
    loaded.constant_cost = loading.perceived_cost - dot(loaded.load, cost);
    return loaded;
  };
  Mix now = loading_at(Vector(times.link_count()));
  Mix target = now;
  double excess = 0;
  for (int count = 1; count < kMostLoadings; ++count) {
    Mix loaded = loading_at(now.load);
    excess = -slope_between(times, now, loaded, 0);
    if (excess <= kCloseEnough * dot(now.load, samples.deviation)) break;
    loaded.move_towards(target, conjugate_share(slope, now, target, loaded));
    target = std::move(loaded);
    now.move_towards(target, best_share(times, now, target));
  }
  const double whole = sum(now.load);
  return {std::move(now.load), whole > 0 ? kReachPerExcess * std::max(excess, 0.0) / whole : 0};
}

}  // namespace tollsweep
