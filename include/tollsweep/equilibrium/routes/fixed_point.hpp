// The equilibrium condition G(x) = x - y(t(x) + toll) = 0, evaluated at one flow at a time.
#pragma once

#include "tollsweep/equilibrium/routes/loader.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

struct Factorisation;

struct FixedPoint {
  void set_costs();

  // Sets the costs, the loading and the residual for `flow`. Throws where they are not finite.
  void evaluate(bool with_response);

  // The slope along `direction` of Sheffi and Powell's objective, whose gradient is t'(x) G(x).
  double descent(const Vector& direction) const;

  // The order of magnitude of the link's diagonal entry in H.
  double rough_response(int link) const {
    return 0.1 * std::max(flow[link], loading[link]) / loader->typical_deviation();
  }

  const LinkTimes* times;
  Loader* loader;
  Vector flow = {};  // x, the load; this and the next two are over links.
  Vector slope = {};
  Vector loading = {};  // y.
  Vector charge = {};   // This and the next three are over layered arcs.
  Vector cost = {};
  Vector arc_loading = {};
  Vector arc_flow = {};       // That of x. Only the averaging solvers keep it.
  Vector untolled_cost = {};  // Per arc of the network.
  std::shared_ptr<Factorisation> factorisation = {};  // The latest of I + H D, on a small network.
  double start_residual = kInfinity;  // Of the latest Newton solve; it foretells the next one's.
  double imbalance = 0;               // sum|x - y| over real links.
  double residual = 0;                // The imbalance over sum x.
};

// sum|flow - loading| / sum flow over links. `at_home` is the flow on the no-travel options.
double flow_residual(std::span<const double> flow, std::span<const double> loading, double at_home);

// Each of these moves `point.flow` to the equilibrium.

// Damped Newton, with continuation in alpha where that stalls. Leaves the response evaluated.
// With `polish`, a start that is only just good enough takes a step too.
Convergence solve_by_newton(FixedPoint& point, const ModelOptions& options, bool polish);

// Maher and Hughes's method: steps towards the loading, by a line search that interpolates the
// slope of Sheffi and Powell's objective.
Convergence solve_by_optimal_step(FixedPoint& point, const ModelOptions& options);

// The method of successive averages.
Convergence solve_by_msa(FixedPoint& point, const ModelOptions& options);

}  // namespace tollsweep
