// The quantities that requirements are put on.
#pragma once

#include "tollsweep/pricing/brief.hpp"
#include "tollsweep/pricing/score.hpp"

namespace tollsweep {

// As a share of a bound. One link's flow in a city is far less sure than the solver's whole
// residual.
inline constexpr double kCoarseLinkAllowance = 5e-3;

// A weighted sum of the objective and of measures. One adjoint solve gives its gradient.
struct Blend {
  Blend(const Network& network, double on_objective)
      : objective(on_objective),
        revenue(network.segment_count()),
        surplus(revenue.size()),
        travel_time(revenue.size()) {}

  double objective;
  Vector revenue;  // Per segment, like the next two. It includes the fixed tolls.
  Vector surplus;
  Vector travel_time;
  Vector load = {};  // Per link, or empty.
};

class Measures {
 public:
  // Keeps references to both. `tolerance` is the solver's.
  Measures(const Network& network, const LinkTimes& times, double tolerance, bool sampled);

  // `error` is that of the value, and `untolled` sets the scale of a bound near zero.
  Standing standing(const Requirement& requirement, const Score& score, const Score& untolled,
                    double error) const;
  // Of one on links, from draws of the error of the loads.
  double error_of(const Requirement& requirement, const Vector& load,
                  const std::vector<Vector>& noise) const;
  // Adds `weight` times the value, as it changes about `load`.
  void add_to(Blend& blend, const Requirement& requirement, double weight,
              const Vector& load) const;

  // The highest load at which one link meets it. Below zero where none does, and may be infinite.
  double load_limit(const Requirement& requirement) const;
  // Without the sampling error.
  double allowance(const Requirement& requirement) const;

 private:
  struct ValueAndSlope {
    double value;
    double slope;
  };

  ValueAndSlope on_link(Measure measure, int link, double load) const;
  double value_of(const Requirement& requirement, const Score& score) const;

  const Network* network_;
  const LinkTimes* times_;
  double least_allowance_;
  bool coarse_;
};

}  // namespace tollsweep
