// The probit stochastic user equilibrium on a fixed route set.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/fixed_point.hpp"
#include "tollsweep/network/route_sampler.hpp"

namespace tollsweep {

// What all probit assignments at one alpha share.
struct Perception {
  Perception(const Network& roads, const LinkTimes& link_times, const ModelOptions& model,
             double alpha);

  const Network* network;
  const LinkTimes* times;
  ModelOptions options;
  Vector variance;
  Vector deviation;
  std::unique_ptr<RouteSampler> sampler;  // Null where every simple route is in the set.
};

class ProbitAssignment final : public Assignment {
 public:
  ProbitAssignment(const Perception& perception, std::shared_ptr<const Alternatives> alternatives,
                   const ModelOptions& options, Vector start_flow);
  ProbitAssignment(const ProbitAssignment&) = delete;
  ProbitAssignment& operator=(const ProbitAssignment&) = delete;

  Equilibrium solve(const Vector& toll, const Vector& guess) override;
  Vector toll_derivative(const Vector& weight, bool& converged) override;
  UserCost user_cost() override;
  double missed_share() override;

  // The flows at which the latest costs were taken. They start a stiff problem better than the
  // loading does.
  const Vector& iterate() const { return point_.flow; }

 private:
  const Perception* perception_;
  std::shared_ptr<const Alternatives> alternatives_;
  ModelOptions options_;
  double small_change_;  // Of a toll.
  Loader loader_;
  FixedPoint point_;
  Vector untolled_cost_;  // At the starting flows.
  bool has_response_ = false;
  Vector adjoint_;  // Starts the next adjoint solve.
};

}  // namespace tollsweep
