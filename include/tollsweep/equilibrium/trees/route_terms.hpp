// The terms of a response that move whole routes: trips that are made, given up or retimed.
#pragma once

#include "tollsweep/equilibrium/trees/tie_finder.hpp"

#include <utility>

namespace tollsweep {

// Each thread has one of its own.
class RouteTerms {
 public:
  // Keeps a reference to the rules. `layer` is the first of the kind.
  RouteTerms(const TieRules& rules, int layer);

  // After the ties of all the batch's periods were found.
  void add(const SampledOrigin& from, BatchWalk& walk);

  // What was added since the last call.
  Response take() { return std::exchange(found_, {nullptr}); }

 private:
  struct Lanes {
    int period;
    int pair;
    int index;  // Among the origin's pairs.
    int first;
    int count;
  };

  void add_no_travel(const LayerOrigin& member, const PeriodWalk& walk);
  void add_elastic(const LayerOrigin& member, const PeriodWalk& walk);
  void add_ring(std::span<const RingMember<float>> members, const BatchWalk& walk);
  double stands_for(double trips, int routes);
  Response::Range add_route(const BatchTrees& trees, Response::Kind kind, const Lanes& lanes,
                            double weight);

  const TieRules& rules_;
  int layer_;
  double scale_ = 1;  // These two are of the batch in hand.
  double due_ = 0;
  Response found_ = {nullptr};
  std::vector<int> entry_of_edge_;
};

}  // namespace tollsweep
