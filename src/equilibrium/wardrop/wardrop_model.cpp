#include "tollsweep/equilibrium/wardrop/wardrop_model.hpp"

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {
namespace {

class WardropModel final : public TrafficModel {
 public:
  WardropModel(const Network& network, const LinkTimes& times, const ModelOptions& options)
      : baseline_(network, times, options) {
    baseline_.solve(Vector(times.arc_count()), {});
  }

  std::unique_ptr<Assignment> assignment(const std::vector<Vector>& /*toll_cases*/) override {
    return std::make_unique<WardropAssignment>(baseline_);
  }

  bool samples_routes() const override { return false; }

 private:
  WardropAssignment baseline_;
};

}  // namespace

std::unique_ptr<TrafficModel> make_wardrop_model(const Network& network, const LinkTimes& times,
                                                 const ModelOptions& options) {
  return std::make_unique<WardropModel>(network, times, options);
}

}  // namespace tollsweep
