#include "tollsweep/equilibrium/routes/route_model.hpp"

#include "tollsweep/equilibrium/routes/route_generation.hpp"
#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

class RouteModel final : public TrafficModel {
 public:
  RouteModel(const Network& network, const LinkTimes& times, const ModelOptions& options,
             double alpha)
      : TrafficModel(Layers(network, 1)),
        perception_(network, times, options, alpha),
        base_(generate_routes(perception_)) {
    RouteAssignment baseline(perception_, alternatives({}), options, base_.flow);
    if (options.solver == SolverMethod::kMsa) {  // Averaging needs a feasible start.
      ModelOptions wardrop_options;
      wardrop_options.tolerance = 1e-3;
      WardropAssignment wardrop(network, times, wardrop_options);
      start_ = wardrop.solve(Vector(times.arc_count()), {}).flow;
      return;
    }
    baseline.solve(Vector(times.arc_count()), {});
    start_ = base_.flow = baseline.iterate();
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& toll_cases) override {
    return std::make_unique<RouteAssignment>(perception_, alternatives(toll_cases),
                                             perception_.options, start_);
  }

  Sampling sampling() const override {
    return perception_.sampler ? Sampling::kRoutes : Sampling::kNothing;
  }

 private:
  // Only the latest is kept: they are the largest thing in memory.
  std::shared_ptr<const Alternatives> alternatives(const std::vector<Vector>& toll_cases) {
    const bool extended = perception_.sampler && !toll_cases.empty();
    const std::uint64_t key = extended ? hash_of(toll_cases) : 0;
    if (!latest_ || key != latest_key_) {
      latest_.reset();
      latest_ = std::make_shared<Alternatives>(
          *perception_.network,
          extended ? extend_routes(perception_, base_, toll_cases) : base_.routes,
          perception_.variance);
      latest_key_ = key;
    }
    return latest_;
  }

  Perception perception_;
  GeneratedRoutes base_;
  Vector start_;
  std::shared_ptr<const Alternatives> latest_;
  std::uint64_t latest_key_ = 0;
};

}  // namespace

std::unique_ptr<TrafficModel> make_route_model(const Network& network, const LinkTimes& times,
                                               const ModelOptions& options, double alpha) {
  return std::make_unique<RouteModel>(network, times, options, alpha);
}

}  // namespace tollsweep
