#include "tollsweep/equilibrium/routes/route_model.hpp"

#include "tollsweep/base/memo.hpp"
#include "tollsweep/equilibrium/routes/route_generation.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

class RouteModel final : public TrafficModel {
 public:
  RouteModel(const Network& network, const LinkTimes& times, const ModelOptions& options,
             double alpha)
      : TrafficModel(Layers(network, options.quantiles, options.refines_quantiles)),
        perception_(layers(), times, options, alpha),
        base_(generate_routes(perception_)) {
    if (options.solver == SolverMethod::kMsa) {  // Averaging needs a feasible start.
      ModelOptions wardrop_options;
      wardrop_options.tolerance = 1e-3;
      WardropAssignment wardrop(layers(), times, wardrop_options);
      start_ = wardrop.solve(layers().own_charge(), {}).flow;
      return;
    }
    RouteAssignment baseline(perception_, alternatives({}), options, base_.flow);
    baseline.solve(layers().own_charge(), {});
    start_ = base_.flow = baseline.iterate();
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& charge_cases) override {
    auto made = std::make_unique<RouteAssignment>(perception_, alternatives(charge_cases),
                                                  perception_.options, start_);
    if (layers().has_elasticity()) made->make_elastic();
    return made;
  }

  Sampling sampling() const override {
    return perception_.sampler ? Sampling::kRoutes : Sampling::kNothing;
  }

 private:
  std::shared_ptr<const Alternatives> alternatives(const std::vector<Vector>& charge_cases) {
    const bool extended = perception_.sampler && !charge_cases.empty();
    return alternatives_.get(extended ? hash_of(charge_cases) : 0, [&] {
      return perception_.alternatives_of(extended ? extend_routes(perception_, base_, charge_cases)
                                                  : base_.routes);
    });
  }

  Perception perception_;
  GeneratedRoutes base_;
  Vector start_;
  Memo<std::uint64_t, Alternatives> alternatives_{1};  // They are the largest thing in memory.
};

}  // namespace

std::unique_ptr<TrafficModel> make_route_model(const Network& network, const LinkTimes& times,
                                               const ModelOptions& options, double alpha) {
  return std::make_unique<RouteModel>(network, times, options, alpha);
}

}  // namespace tollsweep
