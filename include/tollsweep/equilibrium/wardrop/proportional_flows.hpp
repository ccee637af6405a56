// Wardrop's link flows say how many take each side of a fork, but not who. Whoever comes to it
// faces the same choice, so all origins should split there in the same proportion. This is the
// condition of Bar-Gera's TAPAS, and it leaves every link's flow as it is.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "tollsweep/equilibrium/wardrop/forks.hpp"

namespace tollsweep {

class ProportionalFlows {
 public:
  // The bushes are those of one layer. Keeps a reference to the routing.
  ProportionalFlows(OpenBush open, std::span<const std::shared_ptr<Bush>> bushes,
                    const std::vector<Fork>& forks);

  // Whether any of the origin's trips come to one of the forks.
  bool involves(int origin) const { return involved_[origin]; }
  // Corrects the origin's flow per edge, as its bush gives it.
  void correct(int origin, Vector& edge_flow) const;

 private:
  // Per origin, the flow along all of a side.
  void flow_along(const std::vector<int>& side, Vector& along) const;
  void add_along(const std::vector<int>& side, double sign, const Vector& amount);
  // Returns the share of the fork's flow that it moved.
  double equalise(const Fork& fork);

  std::span<const EdgeEnds> ends_;
  std::vector<Vector> flow_;    // Per edge and origin. Empty for an edge on no fork.
  std::vector<Vector> inflow_;  // Per node and origin, likewise.
  std::vector<bool> involved_;
  Vector one_;
  Vector other_;
};

}  // namespace tollsweep
