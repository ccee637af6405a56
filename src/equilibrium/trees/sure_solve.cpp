#include "tollsweep/equilibrium/trees/sure_solve.hpp"

#include <utility>

#include "tollsweep/equilibrium/wardrop/wardrop_assignment.hpp"

namespace tollsweep {

TreeSolution solve_surely(const LinkTimes& times, TreeLoader& loader, RoughStart start,
                          const Vector& charge, const TreeNewtonOptions& options) {
  TreeSolution first =
      solve_trees_by_newton(times, loader, std::move(start.load), charge, start.reach, options);
  const Convergence& reached = first.equilibrium.convergence;
  const double error = first.equilibrium.flow_error;
  if (reached.converged || first.foreseen || reached.iterations >= options.iterations ||
      reached.residual < error)
    return first;
  const TreeSamples& samples = loader.samples();
  WardropAssignment wardrop(*samples.layers, times, {});
  const Equilibrium near = solve_within(samples.mean_deviation, charge, wardrop);
  TreeSolution second =
      solve_trees_by_newton(times, loader, samples.layers->load_of(near.flow), charge, 0, options);
  return std::move(second.equilibrium.convergence.residual < reached.residual ? second : first);
}

}  // namespace tollsweep
