// A traffic assignment: the equilibrium as a function of the tolls.
#pragma once

#include <stdexcept>

#include "tollsweep/base/vector.hpp"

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

struct Equilibrium {
  Vector flow;  // Per arc.
  Convergence convergence;
};

// The sum over OD pairs of trips times the expected least perceived cost.
struct UserCost {
  double total = 0;
  Vector by_arc_cost;  // Its derivative.
};

// All vectors are over arcs. The last three functions speak of the latest solution.
class Assignment {
 public:
  virtual ~Assignment() = default;

  // Starts from `guess`, or from the latest solution where it is empty or of no use to the method.
  virtual Equilibrium solve(const Vector& toll, const Vector& guess) = 0;

  // The derivative of sum(weight * flow) by each arc's toll, from one adjoint solve. Weights on
  // no-travel options are zero. Clears `converged` where that solve falls short.
  virtual Vector toll_derivative(const Vector& weight, bool& converged) = 0;

  virtual UserCost user_cost() = 0;
  virtual double missed_share() = 0;
};

}  // namespace tollsweep
