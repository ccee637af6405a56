// Link times and arc costs as functions of flow.
#pragma once

#include <algorithm>
#include <span>

#include "tollsweep/network/network.hpp"

namespace tollsweep {

// Closed links and absent no-travel options cost nothing here, since no route contains them. That
// keeps infinities out of sums over arcs.
class LinkTimes {
 public:
  struct TimeAndSlope {
    double time;
    double slope;
  };

  explicit LinkTimes(const Network& network);

  int link_count() const { return size_of(curves_); }
  int arc_count() const { return size_of(fixed_cost_); }

  // A negative flow, which a Newton step may pass through, counts as zero.
  TimeAndSlope at(int link, double flow) const {
    const Curve& curve = curves_[link];
    if (curve.delay == 0 || flow < 0) return {curve.base, 0};
    const double load = flow * curve.per_capacity;
    if (curve.power < 1) return concave_at(curve, load);
    const double lower =
        curve.delay * (curve.power == 4 ? load * load * load : std::pow(load, curve.power - 1));
    return {curve.base + lower * load, curve.power * lower * curve.per_capacity};
  }

  // The part of an arc's cost that depends on neither flow nor toll.
  double fixed_cost(int arc) const { return fixed_cost_[arc]; }

  // Fills the generalised cost and its slope for every arc. `flow` covers at least the links.
  void costs(std::span<const double> flow, const Vector& toll, Vector& cost, Vector& slope) const;

  // The same with no toll.
  void costs(std::span<const double> flow, Vector& cost, Vector& slope) const {
    costs(flow, Vector(arc_count()), cost, slope);
  }

  // The sum of flow times time over links.
  double travel_time(std::span<const double> flow) const;

  // The Beckmann function without tolls: the sum over links of the integral of cost.
  double beckmann(std::span<const double> flow) const;

 private:
  struct Curve {
    double base;
    double delay;
    double per_capacity;
    double power;
  };

  static TimeAndSlope concave_at(const Curve& curve, double load);

  std::vector<Curve> curves_;
  Vector fixed_cost_;
};

}  // namespace tollsweep
