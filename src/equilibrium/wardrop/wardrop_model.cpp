#include "tollsweep/equilibrium/wardrop/wardrop_model.hpp"

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

class WardropModel final : public TrafficModel {
 public:
  WardropModel(const Network& network, const LinkTimes& times, const ModelOptions& options)
      : TrafficModel(Layers(network, options.quantiles, options.refines_quantiles)),
        baseline_(layers(), times, options) {
    baseline_.solve(layers().own_charge(), {});
    if (layers().has_elasticity()) baseline_.make_elastic();
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& /*charge_cases*/) override {
    return std::make_unique<WardropAssignment>(baseline_);
  }

  Sampling sampling() const override { return Sampling::kNothing; }

 private:
  WardropAssignment baseline_;
};

}  // namespace

std::unique_ptr<TrafficModel> make_wardrop_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options) {
  return std::make_unique<WardropModel>(network, times, options);
}

}  // namespace tollsweep
