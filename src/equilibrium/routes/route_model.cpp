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
        alpha_(alpha),
        perception_(layers(), times, options, alpha),
        base_(generate_routes(perception_)) {
    if (averages()) return;
    RouteAssignment baseline(perception_, alternatives({}), options, base_.flow);
    baseline.solve(layers().own_charge(), {});
    base_.flow = baseline.iterate();
  }

  RouteModel(Layers other, const RouteModel& model)
      : TrafficModel(std::move(other)),
        alpha_(model.alpha_),
        perception_(layers(), *model.perception_.times, model.perception_.options, alpha_),
        base_(model.base_) {
    if (!model.perception_.sampler) return;
    perception_.sampler = std::make_unique<RouteSampler>(
        perception_.network, perception_.routing, perception_.deviation, perception_.options.seed);
    perception_.sampler->take_samples_of(*model.perception_.sampler);
  }

  std::unique_ptr<TrafficModel> on(Layers other) const override {
    return std::make_unique<RouteModel>(std::move(other), *this);
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& charge_cases) override {
    auto made = std::make_unique<RouteAssignment>(perception_, alternatives(charge_cases),
                                                  perception_.options,
                                                  averages() ? feasible_flow() : base_.flow);
    if (layers().demand_responds()) made->make_elastic();
    return made;
  }

  Sampling sampling() const override {
    return perception_.sampler ? Sampling::kRoutes : Sampling::kNothing;
  }

 private:
  bool averages() const { return perception_.options.solver == SolverMethod::kMsa; }

  // Averaging needs such a start.
  const Vector& feasible_flow() {
    return feasible_flow_.get([&] {
      WardropAssignment wardrop(layers(), *perception_.times, {.tolerance = 1e-3});
      return wardrop.solve(layers().own_charge(), {}).flow;
    });
  }

  std::shared_ptr<const Alternatives> alternatives(const std::vector<Vector>& charge_cases) {
    const bool extended = perception_.sampler && !charge_cases.empty();
    return alternatives_.get(extended ? hash_of(charge_cases) : 0, [&] {
      return perception_.alternatives_of(extended ? extend_routes(perception_, base_, charge_cases)
                                                  : base_.routes);
    });
  }

  double alpha_;
  Perception perception_;
  GeneratedRoutes base_;
  Lazy<Vector> feasible_flow_;
  Memo<std::uint64_t, Alternatives> alternatives_{1};  // They are the largest thing in memory.
};

}  // namespace

std::unique_ptr<TrafficModel> make_route_model(const Network& network, const LinkTimes& times,
                                               const ModelOptions& options, double alpha) {
  return std::make_unique<RouteModel>(network, times, options, alpha);
}

}  // namespace tollsweep
