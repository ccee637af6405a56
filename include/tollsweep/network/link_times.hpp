// Link times and arc costs as functions of the *load*: the flow in passenger-car equivalents.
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

  // A *marginal* time is t + x t': a vehicle's own, and all that it adds to the others'.
  enum class Kind { kOwn, kMarginal };

  // A time that is added to hold a link's load near a limit: stiffness * (load - limit), within
  // bounds.
  struct Hold {
    double at(double load) const { return std::clamp(stiffness * (load - limit), least, most); }

    double limit;
    double stiffness;
    double least;
    double most;
  };

  explicit LinkTimes(const Network& network, Kind kind = Kind::kOwn);

  Kind kind() const { return kind_; }
  int link_count() const { return size_of(curves_); }
  int arc_count() const { return size_of(fixed_cost_); }

  // A negative load, which a Newton step may pass through, counts as zero.
  TimeAndSlope at(int link, double load) const { return on(curves_[link], load); }

  // At most once for a link.
  void add_hold(int link, Hold hold);

  // The part of an arc's cost that depends on neither load nor toll.
  double fixed_cost(int arc) const { return fixed_cost_[arc]; }

  // Fills every arc's cost without tolls, and every link's slope.
  void costs(std::span<const double> load, Vector& cost, Vector& slope) const;

  // The Beckmann function without tolls: the sum over links of the integral of cost.
  double beckmann(std::span<const double> load) const;

 private:
  // Plain BPR with a power of at least one, unless it is `unusual`.
  struct Curve {
    double base;  // The time at no load.
    double delay;
    double per_capacity;
    double power;
    int unusual = -1;
    int held = -1;  // Then it is only a pointer to the link's own curve.
  };

  TimeAndSlope on(const Curve& curve, double load) const {
    if (curve.delay == 0 || load < 0) return {curve.base, 0};
    if (curve.unusual >= 0)
      return curve.held >= 0 ? held_at(curve.held, load)
                             : unusual_at(unusual_[curve.unusual], load);
    const double ratio = load * curve.per_capacity;
    const double lower =
        curve.delay * (curve.power == 4 ? ratio * ratio * ratio : std::pow(ratio, curve.power - 1));
    return {curve.base + lower * ratio, curve.power * lower * curve.per_capacity};
  }

  TimeAndSlope held_at(int held, double load) const;

  TimeAndSlope unusual_at(const Link& link, double load) const;

  Kind kind_;
  std::vector<Curve> curves_;
  std::vector<Link> unusual_;
  std::vector<std::pair<Curve, Hold>> held_;
  Vector fixed_cost_;
};

}  // namespace tollsweep
