// How demand responds to cost. Every solver asks here, for many pairs at once.
//
// A pair has T_p trips in the table in period p, out of T in its ring. They cost c_p, and b_p with
// no toll. With elasticity e and retiming L:
//
//   loss     u_p = the integral of (c / b_p)^e, from b_p to c_p
//   weight   w_p = (T_p / T) exp(-L u_p)
//   trips    q_p = T (w_p / sum w) (c_p / b_p)^e
//   surplus  (T / L) log(sum w)
//
// The trips are minus the derivative of the surplus, which is convex.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "tollsweep/network/periods.hpp"

namespace tollsweep {

// Elastic demand grows to at most this many times its table's, so that a cost near zero stays
// harmless.
inline constexpr float kMostDemandGrowth = 16;

// Of some pairs in one period. Each pair has one entry in every list, or one for each of several
// draws. The results may have a few entries to spare.
template <typename Real>
struct Demand {
  // The lists must outlive the use of the results. `untolled` may be longer.
  void ask(int first_pair, int last_pair, std::span<const Real> before, std::span<const Real> now) {
    begin = first_pair;
    end = last_pair;
    untolled = before;
    cost = now;
  }
  void ask_nothing() { ask(0, 0, {}, {}); }

  // The share of the table's trips by which retiming lessens them.
  Real leaving(int index) const {
    return retimed.empty() ? 0 : std::max<Real>(0, 1 - retimed[index]);
  }

  int begin = 0;  // In the network's pairs.
  int end = 0;
  std::span<const Real> untolled;
  std::span<const Real> cost;

  std::vector<Real> share;  // The trips over those of the table.
  std::vector<Real> slope;  // Of the logarithm of the trips, by the cost, through elasticity alone.
  // For each trip of the table: its no-toll cost, and the surplus that it has lost since. Summed
  // over a ring, its derivative by each cost is the trips.
  std::vector<Real> user_cost;

  // These two are empty without retiming. Within a ring,
  //   dq_p = q_p (slope_p - flight_p) dc_p + q_p (sum of q dc) / (sum of q / flight).
  std::vector<Real> flight;   // Zero for a pair that is alone.
  std::vector<Real> retimed;  // The factor of `share` that is due to retiming.
};

// One entry of a ring.
template <typename Real>
struct RingMember {
  Demand<Real>* demand;
  int period;
  int pair;
  int index;
};

// The logarithmic mean of 1 and `ratio`, whose logarithm is `x`.
inline double mean_growth(double ratio, double x) {
  constexpr double kSeriesReach = 1e-3;
  return std::abs(x) < kSeriesReach ? 1 + x * (0.5 + x * (1.0 / 6 + x / 24)) : (ratio - 1) / x;
}

// Where only the trips and their slopes are wanted, the rule takes two thirds of the time.
enum class Surplus { kWanted, kLeftOut };

class DemandRule {
 public:
  // Keeps references to both. `rings` may be null where nobody retimes.
  DemandRule(const Network& network, int user_class, const Rings* rings);

  bool responds() const { return elasticity_ != 0 || retimes(); }
  bool retimes() const { return retiming_ != 0; }

  // `day` has an entry for each period, and whole rings. With no retiming, a pair that cost nothing
  // keeps its trips.
  void apply(std::span<Demand<double>> day, Surplus surplus = Surplus::kWanted) const;
  void apply(std::span<Demand<float>> day) const;

  // Calls `visit(members)` for each draw of each ring that has several periods.
  template <typename Real>
  void for_each_ring(std::span<Demand<Real>> day, auto visit) const {
    std::vector<RingMember<Real>> members;
    for (const Demand<Real>& last : day) {
      if (!retimes() || last.begin == last.end) continue;
      const int draws = size_of(last.cost) / (last.end - last.begin);
      rings_->for_each_last(last.begin, last.end, [&](int pair) {
        members.clear();
        rings_->for_each_member(pair, [&](int each) {
          const int period = network_->pairs[each].period;
          members.push_back({&day[period], period, each, draws * (each - day[period].begin)});
        });
        for (int draw = 0; draw < draws; ++draw) {
          visit(std::span<const RingMember<Real>>(members));
          for (RingMember<Real>& member : members) ++member.index;
        }
      });
    }
  }

 private:
  template <typename Real>
  void retime(std::span<Demand<Real>> day, Surplus surplus) const;

  const Network* network_;
  const Rings* rings_;
  double elasticity_;
  double retiming_;  // Per unit of the network's time.
};

}  // namespace tollsweep
