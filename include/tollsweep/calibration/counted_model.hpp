// The no-toll equilibrium as the counts see it, and how that follows the factors.
#pragma once

#include <memory>
#include <vector>

#include "tollsweep/calibration/unknowns.hpp"
#include "tollsweep/equilibrium/traffic_model.hpp"

namespace tollsweep {

class CountedModel {
 public:
  // Solves it. Throws CostOverflow.
  CountedModel(Network network, ModelOptions options, double alpha, const Start& start = {});
  CountedModel(const CountedModel&) = delete;

  const Vector& flows() const { return flows_; }  // Per count.
  bool converged() const { return equilibrium_.convergence.converged; }
  Vector start() const { return model_->start(); }  // See TrafficModel.

  // Call this before the next two. It keeps a reference. See Assignment::tangent for `accuracy`.
  void linearise(const Calibration& calibration, double accuracy);
  // Per count, the change in its flow once the traffic has settled.
  Vector change_by(const LogFactors& change);
  // The transpose: the slopes of weight . flows.
  LogFactors slopes_of(const Vector& weight);

 private:
  // `flow` is per layered arc, and the result per count.
  Vector at_counts(const Vector& flow) const;
  Vector on_arcs(const Vector& per_count) const;
  Vector variance_change(int group) const;

  Network network_;
  LinkTimes times_;
  ModelOptions options_;
  double alpha_;
  std::unique_ptr<TrafficModel> model_;
  std::unique_ptr<Assignment> assignment_;
  Equilibrium equilibrium_;
  Vector flows_;

  // The slopes of a link's time, by its load and by the logarithms of its factors.
  struct LinkSlopes {
    double load;
    double free_flow_time;
    double capacity;
  };
  const Calibration* calibration_ = nullptr;
  std::unique_ptr<Tangent> tangent_;
  std::vector<LinkSlopes> slopes_;
  // Per group, the flow that its free-flow times move through the errors that follow them.
  std::vector<Vector> flow_by_errors_;
};

}  // namespace tollsweep
