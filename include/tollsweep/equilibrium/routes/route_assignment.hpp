// The probit stochastic user equilibrium on a fixed route set.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/routes/fixed_point.hpp"
#include "tollsweep/equilibrium/routes/route_sampler.hpp"

namespace tollsweep {

// What all probit assignments at one alpha share.
struct Perception {
  Perception(const Layers& all_layers, const LinkTimes& link_times, const ModelOptions& model,
             double alpha);

  Alternatives alternatives_of(std::shared_ptr<const RouteSet> routes) const;

  const Layers* layers;
  Network network;  // The layered one, like the next.
  Routing routing;
  const LinkTimes* times;
  ModelOptions options;
  Vector variance;  // Per arc of that network, like the next.
  Vector deviation;
  double typical_deviation;               // Of a link in play; zero where none has any.
  std::unique_ptr<RouteSampler> sampler;  // Null where every simple route is in the set.
};

class RouteAssignment final : public Assignment {
 public:
  // `start_flow` is per layered arc for the method of successive averages, and otherwise a load.
  RouteAssignment(const Perception& perception, std::shared_ptr<const Alternatives> alternatives,
                  const ModelOptions& options, Vector start_flow);
  RouteAssignment(const RouteAssignment&) = delete;
  RouteAssignment& operator=(const RouteAssignment&) = delete;

  Equilibrium solve(const Vector& charge, const Vector& guess) override;
  Sensitivity sensitivity(const Weights& weights) override;
  // Its accuracy follows the tolerance.
  std::unique_ptr<Tangent> tangent(double accuracy) override;
  void set_times(const LinkTimes& times) override;
  UserCost user_cost() override;
  Journeys journeys(const Meters& meters) override;
  double missed_share() override;

  // Solves with no toll. From then on demand responds to cost, and is that of the table there.
  void make_elastic();

  // The loads at which the latest costs were taken. They start a stiff problem better than the
  // loading does.
  const Vector& iterate() const { return point_.flow; }

 private:
  class RouteTangent;

  const Perception* perception_;
  std::shared_ptr<const Alternatives> alternatives_;
  ModelOptions options_;
  double small_change_;  // Of a charge.
  Loader loader_;
  FixedPoint point_;
  bool has_response_ = false;
  Vector adjoint_;  // Starts the next adjoint solve.
};

}  // namespace tollsweep
