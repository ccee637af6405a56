// A traffic assignment: the equilibrium as a function of the tolls.
#pragma once

#include <memory>
#include <stdexcept>

#include "tollsweep/equilibrium/journeys.hpp"
#include "tollsweep/equilibrium/tangent.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

class CostOverflow : public std::overflow_error {
 public:
  CostOverflow()
      : std::overflow_error("route costs overflowed; check the tolls, capacities and powers") {}
};

struct Convergence {
  double residual = kInfinity;
  int iterations = 0;
  bool converged = false;
};

// A *charge* is a toll as a layer feels it, in time units. A *valued* amount counts each traveller
// by their value of time over their layer's mean.
struct Equilibrium {
  Vector flow;   // Per layered arc.
  Vector trips;  // Per layer, those that are made.
  Convergence convergence;
  Vector valued_flow = {};       // Empty where it is the flow.
  double flow_error = kMissing;  // Estimated, where travellers are sampled.
};

// The valued sum over OD pairs of trips times the expected least perceived cost, in time units.
// With elastic demand, its change is that of the area under the demand curve.
struct UserCost {
  Vector by_layer;
  Vector by_time;  // Its derivatives, per layered arc.
  Vector by_charge;
};

// An objective's derivatives, per layered arc. Those on no-travel options are zero.
struct Weights {
  Vector flow;
  Vector valued_flow = {};  // Empty unless the equilibrium has such flows.
  Vector user_cost = {};    // Per layer, in money. It counts for the noise alone.
  bool noise_only = false;
};

struct Sensitivity {
  Vector by_charge;  // The objective's derivative through the flows, per layered arc.
  bool converged = true;
  // Where travellers are sampled, independent parts of the objective's sampling error.
  Vector noise = {};
};

// All but `solve` speak of the latest solution.
class Assignment {
 public:
  virtual ~Assignment() = default;

  // `charge` is per layered arc. Starts from `guess`, a load per link, or from the latest solution
  // where that is empty or of no use to the method.
  virtual Equilibrium solve(const Vector& charge, const Vector& guess) = 0;

  // While this is set, a solve may stop once it has removed most of what the change of charge
  // upset. That is enough to steer a search, and is never for a reported value.
  virtual void set_rough(bool /*rough*/) {}

  // Where travellers can be exactly torn between routes, the loads do not say who takes which.
  // While this is set, a solve splits them all in proportion, which takes time.
  virtual void set_shares_ties(bool /*shares*/) {}

  // From now on the links have these times. The reference is kept until a solve after the next
  // call.
  virtual void set_times(const LinkTimes& times) = 0;

  // Where travellers are sampled, some draws of the error of the loads.
  virtual std::vector<Vector> load_noise() { return {}; }

  // From one adjoint solve.
  virtual Sensitivity sensitivity(const Weights& weights) = 0;

  // It is good until the next solve, and must not outlive the assignment. Its linear solves leave
  // about that share of their results in doubt, where the method can resolve it.
  virtual std::unique_ptr<Tangent> tangent(double accuracy) = 0;

  virtual UserCost user_cost() = 0;
  virtual Journeys journeys(const Meters& meters) = 0;
  virtual double missed_share() = 0;
};

}  // namespace tollsweep
