#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

LinkTimes::LinkTimes(const Network& network) : fixed_cost_(tollsweep::arc_count(network)) {
  for (const Link& link : network.links) {
    fixed_cost_[curves_.size()] = link.open() ? link.fixed_cost : 0;
    if (!link.open()) {
      curves_.push_back({0, 0, 0, 1});
    } else if (link.delay == 0 || link.power == 0) {
      curves_.push_back({link.free_flow_time + link.delay, 0, 0, 1});
    } else {
      curves_.push_back({link.free_flow_time, link.delay, 1 / link.capacity, link.power});
    }
  }
  for (int pair = 0; pair < size_of(network.pairs); ++pair) {
    if (network.pairs[pair].elastic()) {
      fixed_cost_[network.no_travel_arc(pair)] = network.pairs[pair].no_travel_cost;
    }
  }
}

// A power below one has an infinite slope at zero flow, so the curve starts with a short chord.
LinkTimes::TimeAndSlope LinkTimes::concave_at(const Curve& curve, double load) {
  constexpr double kChordEnd = 1e-9;
  const double lower = curve.delay * std::pow(std::max(load, kChordEnd), curve.power - 1);
  return {curve.base + lower * load,
          (load < kChordEnd ? 1 : curve.power) * lower * curve.per_capacity};
}

void LinkTimes::costs(std::span<const double> flow, const Vector& toll, Vector& cost,
                      Vector& slope) const {
  cost.resize(arc_count());
  slope.resize(arc_count());
  for (int arc = 0; arc < arc_count(); ++arc) {
    const TimeAndSlope here = arc < link_count() ? at(arc, flow[arc]) : TimeAndSlope{0, 0};
    cost[arc] = here.time + fixed_cost_[arc] + toll[arc];
    slope[arc] = here.slope;
  }
}

double LinkTimes::travel_time(std::span<const double> flow) const {
  double total = 0;
  for (int link = 0; link < link_count(); ++link) total += flow[link] * at(link, flow[link]).time;
  return total;
}

double LinkTimes::beckmann(std::span<const double> flow) const {
  double total = 0;
  for (int link = 0; link < link_count(); ++link) {
    const Curve& curve = curves_[link];
    const double queueing = at(link, flow[link]).time - curve.base;
    total += flow[link] * (curve.base + fixed_cost_[link] + queueing / (curve.power + 1));
  }
  return total;
}

}  // namespace tollsweep
