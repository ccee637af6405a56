// What one design achieves.
#pragma once

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/network/network.hpp"

#include <functional>

namespace tollsweep {

// The share of an objective that the default tolerance leaves in doubt.
inline constexpr double kSolverError = 2e-8;

struct Totals {
  double trips = 0;  // Those that are made.
  double travel_time = 0;
  double revenue = 0;
  double fixed_tolls = 0;       // Paid within the links' fixed costs. They are not in `revenue`.
  double user_cost = kMissing;  // Computed for welfare, and where there are classes.
  double distance = 0;
  double external_cost = 0;
  double objective = 0;

  double all_tolls() const { return revenue + fixed_tolls; }
};

// How a design stands to one requirement.
struct Standing {
  double value;
  double error;  // One standard error, where travellers are sampled; otherwise zero.
  // By how much the value is beyond its bound, as a share of `size`. It is negative within it.
  double excess;
  double size;
  double allowance;  // The excess that solvers and samples could make up.

  bool met() const { return excess <= allowance; }
};

struct Score : Totals {
  double benefit = 0;
  double benefit_error = kMissing;  // One standard error, where travellers are sampled.
  double flow_error = kMissing;
  double collection_cost = 0;
  std::vector<Standing> standings;  // Per requirement.
  int tolled_links = 0;
  Convergence convergence;  // A search may mark it as not converged, though it was `reached`.
  bool reached = false;
  double rival_benefit = kMissing;  // See `heed_rival`.
  Totals change;                    // From no toll, like `segment_changes`.
  std::vector<Totals> segments;     // Their objectives leave out the cost for each road.
  std::vector<Totals> segment_changes;
  Vector flow;           // Vehicles per arc.
  Vector load;           // In pce, per link.
  Vector turn_flow;      // Vehicles per period and listed turn.
  double turn_cost = 0;  // The penalties, in pce.
  Vector gradient;       // By each arc's toll; empty where it was not asked for.
  Vector paying;         // With the gradient: what is paid for each unit of each arc's toll.
  Vector noise;          // See Sensitivity.

  double revenue_change() const { return change.all_tolls(); }
  // The largest excess of a requirement that is not met, or zero.
  double shortfall() const;
  // The most that the design may gain if it was not reached, and otherwise minus infinity.
  double hope() const;
  // The benefit where each requirement is just met, to first order by its price. None have one
  // where `prices` is empty.
  double benefit_at_bounds(const Vector& prices) const;
  double error_or_zero() const { return noise.empty() ? 0 : benefit_error; }
};

// The sums of one member over the segments of each class, or of each period.
Vector by_class(const Network& network, const std::vector<Totals>& segments, auto member) {
  Vector sums(network.classes.size());
  for (int index = 0; index < size_of(segments); ++index)
    sums[network.class_of_segment(index)] += std::invoke(member, segments[index]);
  return sums;
}
Vector by_period(const Network& network, const std::vector<Totals>& segments, auto member) {
  Vector sums(network.period_count());
  for (int index = 0; index < size_of(segments); ++index)
    sums[network.period_of_segment(index)] += std::invoke(member, segments[index]);
  return sums;
}

// The standard error of the difference between two objectives; missing where nothing is sampled.
double error_of_difference(const Score& one, const Score& other);

// What a benefit may be out by, where its solve stopped short at that residual.
double unreached_error(double benefit, double revenue_change, double residual);

}  // namespace tollsweep
