// The probit stochastic user equilibrium on a fixed route set.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/routes/fixed_point.hpp"
#include "tollsweep/equilibrium/routes/route_sampler.hpp"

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

class RouteAssignment final : public Assignment {
 public:
  RouteAssignment(const Perception& perception, std::shared_ptr<const Alternatives> alternatives,
                  const ModelOptions& options, Vector start_flow);
  RouteAssignment(const RouteAssignment&) = delete;
  RouteAssignment& operator=(const RouteAssignment&) = delete;

  Equilibrium solve(const Vector& toll, const Vector& guess) override;
  Sensitivity sensitivity(const Weights& weights) override;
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
