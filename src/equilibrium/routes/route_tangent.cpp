// The tangent of an equilibrium on a fixed route set.
#include "tollsweep/equilibrium/routes/layered_network.hpp"
#include "tollsweep/equilibrium/routes/route_assignment.hpp"

namespace tollsweep {

class RouteAssignment::RouteTangent final : public Tangent {
 public:
  explicit RouteTangent(RouteAssignment& assignment) : assignment_(assignment) {}

  Vector flow_of(const Vector& growth) override { return assignment_.loader_.flow_of(growth); }
  Vector sums_by_pair(const Vector& weight) override {
    return assignment_.loader_.sums_by_pair(weight);
  }
  Vector by_time(const Vector& weight) override {
    return assignment_.sensitivity({weight}).by_charge;
  }

  Vector flow_by_variance(const Vector& change) override {
    constexpr double kVarianceStep = 1e-4;
    const Vector layered = spread_over_layers(*assignment_.perception_->layers, change);
    Vector flow = loading_under(layered, kVarianceStep);
    const Vector less = loading_under(layered, -kVarianceStep);
    for (int arc = 0; arc < size_of(flow); ++arc)
      flow[arc] = (flow[arc] - less[arc]) / (2 * kVarianceStep);
    return flow;
  }

 private:
  Vector loading_under(const Vector& change, double step) const {
    const Perception& perception = *assignment_.perception_;
    const Alternatives& own = *assignment_.alternatives_;
    Vector variance = perception.variance;
    for (int arc = 0; arc < size_of(variance); ++arc) variance[arc] += step * change[arc];
    const Alternatives other(perception.network, perception.routing, false, own.routes, variance,
                             own.typical_deviation);
    Vector flow;
    Loader(*perception.layers, other, assignment_.options_)
        .load(assignment_.point_.cost, false, flow);
    return flow;
  }

  RouteAssignment& assignment_;
};

std::unique_ptr<Tangent> RouteAssignment::tangent(double /*accuracy*/) {
  if (!std::exchange(has_response_, true)) point_.evaluate(true);
  return std::make_unique<RouteTangent>(*this);
}

}  // namespace tollsweep
