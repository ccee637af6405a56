// The sampled loading at one load on the links, and the linear model around it.
#pragma once

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/trees/tree_loader.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// With x the load and y its loading, the equilibrium condition is y - x = 0, and its Jacobian is
// -(I + H D). D holds the slopes of the link times, less the share of them that is cut off.
struct TreePoint {
  TreePoint(const LinkTimes& link_times, TreeLoader& loader, Vector link_load, Vector arc_charge,
            ResponseOptions response);

  const Layers& layers() const { return *loading.response.layers; }

  // The slope along `direction` of Sheffi and Powell's objective, with `aim` taken off y - x.
  double descent(const Vector& direction, const Vector& aim) const;

  // The size of a change in load, by the costs and the flows that it moves.
  double energy(const Block& changes, int column) const;

  // The change in load that the linear model expects at another charge.
  Vector expected_change(const Vector& other_charge) const;

  // Adds `sign` times a draw of the sampling error of y to each of `count` columns. The same
  // columns of two points draw the same travellers.
  void add_noise(double sign, int first_column, int count, Block& block) const;

  // In each column, a draw of the sampling error of the loads or the link times, likewise.
  Block load_noise() const;
  Block time_noise() const;

  Sensitivity sensitivity(const Weights& weights) const;
  // See Tangent::by_time.
  Vector by_time(const Vector& weight) const;

  const LinkTimes* times;
  Vector load;
  Vector charge;
  Vector cost;   // Per arc of the network, without tolls.
  Vector slope;  // D.
  TreeLoading loading;
  Vector shortfall;  // y - x.
};

Vector column_of(const Block& block, int column);

}  // namespace tollsweep
