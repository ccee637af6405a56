// What a trip would take between nodes that have none. It is too small to delay anybody.
#pragma once

#include "tollsweep/equilibrium/journeys.hpp"
#include "tollsweep/equilibrium/model_options.hpp"

namespace tollsweep {

// An equilibrium, by whichever method it was found.
struct SolvedTraffic {
  const Layers& layers;
  const LinkTimes& times;
  const ModelOptions& options;
  double alpha;
  const Tariff& tariff;
  const Vector& toll;  // Per arc.
  const Vector& load;  // Per link.
};

// Follows sampled travellers of each pair's class. `pairs` are sorted as a network's are. Those
// that have no route are removed.
Journeys probe_journeys(const SolvedTraffic& traffic, std::vector<OdPair>& pairs);

}  // namespace tollsweep
