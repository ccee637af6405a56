#include "tollsweep/network/link_times.hpp"

#include <boost/math/quadrature/gauss_kronrod.hpp>

namespace tollsweep {
namespace {

// A delay function's value, and its first two derivatives by the ratio.
struct Shape {
  double value;
  double slope;
  double bend;
};

// A power below one has an infinite slope at zero flow, so the curve starts with a short chord.
Shape bpr(double ratio, double power) {
  constexpr double kChordEnd = 1e-9;
  const double at = std::max(ratio, kChordEnd);
  const double lower = std::pow(at, power - 1);
  if (ratio < kChordEnd) return {lower * ratio, lower, 0};
  return {lower * ratio, power * lower, power * (power - 1) * lower / at};
}

Shape conical(double ratio, double alpha, double beta) {
  const double excess = alpha * (ratio - 1);
  const double root = std::hypot(excess, beta);
  return {1 + root + excess - beta, alpha * (1 + excess / root),
          std::pow(alpha * beta / root, 2) / root};
}

Shape akcelik(double ratio, double shape) {
  const double excess = ratio - 1;
  const double root = std::sqrt(excess * excess + shape * ratio);
  if (root == 0) return {0, 1, 0};
  const double rise = (excess + 0.5 * shape) / root;
  // Below capacity the two terms nearly cancel, and the quotient keeps the digits.
  return {excess < 0 ? shape * ratio / (root - excess) : excess + root, 1 + rise,
          (1 - rise * rise) / root};
}

}  // namespace

LinkTimes::LinkTimes(const Network& network, Kind kind)
    : kind_(kind), fixed_cost_(tollsweep::arc_count(network)) {
  for (const Link& link : network.links) {
    fixed_cost_[curves_.size()] = link.open() ? link.fixed_cost : 0;
    const bool is_bpr = link.function == DelayFunction::kBpr;
    if (!link.open()) {
      curves_.push_back({0, 0, 0, 1});
    } else if (link.delay == 0 || (is_bpr && link.power == 0)) {
      curves_.push_back({link.free_flow_time + link.delay, 0, 0, 1});
    } else if (is_bpr && link.power >= 1 && link.preload == 0) {
      const double factor = kind == Kind::kMarginal ? link.power + 1 : 1;
      curves_.push_back({link.free_flow_time, factor * link.delay, 1 / link.capacity, link.power});
    } else {
      curves_.push_back({unusual_at(link, 0).time, link.delay, 0, 0, size_of(unusual_)});
      unusual_.push_back(link);
    }
  }
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    if (network.pairs[pair].elastic()) {
      fixed_cost_[network.no_travel_arc(pair)] = network.pairs[pair].no_travel_cost;
    }
  }
}

LinkTimes::TimeAndSlope LinkTimes::unusual_at(const Link& link, double load) const {
  const double ratio = (load + link.preload) / link.capacity;
  Shape shape{};
  switch (link.function) {
    case DelayFunction::kBpr:
      shape = bpr(ratio, link.power);
      break;
    case DelayFunction::kConical:
      shape = conical(ratio, link.shape, link.power);
      break;
    case DelayFunction::kAkcelik:
      shape = akcelik(ratio, link.shape);
      break;
  }
  const double time = link.free_flow_time + link.delay * shape.value;
  const double slope = link.delay * shape.slope / link.capacity;
  if (kind_ == Kind::kOwn) return {time, slope};
  return {time + load * slope, std::max(0.0, 2 * slope + load * link.delay * shape.bend /
                                                             (link.capacity * link.capacity))};
}

void LinkTimes::add_hold(int link, Hold hold) {
  held_.emplace_back(curves_[link], hold);
  curves_[link] = {curves_[link].base + hold.at(0), 1, 0, 0, 0, size_of(held_) - 1};
}

LinkTimes::TimeAndSlope LinkTimes::held_at(int held, double load) const {
  const auto& [curve, hold] = held_[held];
  const auto [time, slope] = on(curve, load);
  const double added = hold.at(load);
  return {time + added, slope + (added > hold.least && added < hold.most ? hold.stiffness : 0)};
}

void LinkTimes::costs(std::span<const double> load, Vector& cost, Vector& slope) const {
  cost = fixed_cost_;
  slope.resize(link_count());
  for (int link = 0; link < link_count(); ++link) {
    const TimeAndSlope here = at(link, load[link]);
    cost[link] += here.time;
    slope[link] = here.slope;
  }
}

double LinkTimes::beckmann(std::span<const double> load) const {
  double total = 0;
  for (int link = 0; link < link_count(); ++link) {
    const Curve& curve = curves_[link];
    const auto queueing = [&](double part) {
      return at(link, part * load[link]).time - curve.base;
    };
    const double mean =
        curve.unusual < 0
            ? queueing(1) / (curve.power + 1)
            : boost::math::quadrature::gauss_kronrod<double, 15>::integrate(queueing, 0.0, 1.0);
    total += load[link] * (curve.base + fixed_cost_[link] + mean);
  }
  return total;
}

}  // namespace tollsweep
