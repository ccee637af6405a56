// A route set as probit choices: one choice set for each OD pair.
#pragma once

#include <memory>
#include <vector>

#include "tollsweep/choice/choice_sets.hpp"
#include "tollsweep/equilibrium/routes/paths.hpp"

namespace tollsweep {

// Whether the Newton matrix is formed and factorised. That costs more for a day, by its periods.
inline bool is_dense(const Network& network) {
  constexpr int kMostLinks = 300;
  return network.link_count() * network.period_count() <= kMostLinks;
}

struct Alternatives {
  // Routes with no variance between them are one alternative. Its travellers take the cheapest of
  // them; the switch is smoothed over `twin_scale` so that Newton's method applies.
  struct Twins {
    int alternative;
    std::vector<int> routes;
  };

  // How a pair's alternatives differ from its first, in real links.
  struct Fork {
    struct Difference {
      int alternative;
      int position;  // In `links`.
      double sign;   // 1 where only this alternative uses the link, -1 where only the first does.
    };

    std::vector<int> links;
    std::vector<Difference> differences;
  };

  // `network` and `routing` are the layered ones, and `dense` is of the real one.
  Alternatives(const Network& network, const Routing& routing, bool dense,
               std::shared_ptr<const RouteSet> route_set, const Vector& arc_variance,
               double link_deviation);

  std::shared_ptr<const RouteSet> routes;
  Paths paths;
  std::vector<int> route_of;  // Per alternative; the first one of twins.
  std::vector<int> first_of;  // Per pair, its first alternative; and one past the last.
  Vector trips_of;            // Per alternative, the trips of its pair.
  std::vector<Twins> twins;
  double typical_deviation = 0;  // Of a link's perceived cost.
  double twin_scale = 0;
  std::vector<Fork> forks;  // Per pair, and only where the Newton matrix is formed.
  ChoiceSets choice_sets{{}};
};

}  // namespace tollsweep
