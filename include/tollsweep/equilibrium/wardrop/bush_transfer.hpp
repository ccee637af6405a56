// Carries an origin's flows over to a routing with a trip rule, where nobody pays a cap yet.
#pragma once

#include "tollsweep/equilibrium/wardrop/bush.hpp"

namespace tollsweep {

class BushTransfer {
 public:
  // Keeps references to both.
  BushTransfer(const Layers& from, const Layers& to);

  // `planted` is of the same origin, and has only a tree. It must then be tidied. Those who come to
  // one state of `bush` are mixed, whether they have paid or not.
  void transfer(const Bush& bush, const Graph& graph, Bush& planted);

 private:
  // The flow that one state of the old routing has in one of the new.
  struct Part {
    int state;
    double flow;
  };

  void send(int edge, double flow, const Graph& graph);
  int exit_along(int link, int state, const Graph& graph) const;

  OpenBush open_;
  const Routing& from_;
  const Routing& to_;
  std::vector<std::vector<Part>> parts_;  // Per old state, like the next two.
  Vector inflow_;
  Vector outflow_;
  Vector flow_;  // Per new edge.
};

}  // namespace tollsweep
