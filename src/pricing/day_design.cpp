#include "tollsweep/pricing/day_design.hpp"

#include "tollsweep/network/periods.hpp"

namespace tollsweep {

Design over_periods(const Network& network, const Tariff& tariff, const Design& on_roads) {
  Design design{links_in(network, on_roads.arcs, tariff.charged_periods()), {}};
  while (design.tolls.size() < design.arcs.size())
    design.tolls.insert(design.tolls.end(), on_roads.tolls.begin(), on_roads.tolls.end());
  return design;
}

Design on_roads(const Network& network, const Design& design) {
  std::unordered_map<int, double> highest;
  for (int i = 0; i < size_of(design.tolls); ++i) {
    double& toll = highest[network.road_of(design.arcs[i])];
    toll = std::max(toll, design.tolls[i]);
  }
  Design roads{roads_of(network, design.arcs), {}};
  for (const int road : roads.arcs) roads.tolls.push_back(highest[road]);
  return roads;
}

Design in_force(const Network& network, const Tariff& tariff, const Design& design) {
  if (tariff.schedule.empty()) return design;
  Design charged = tariff.by_period ? design : over_periods(network, tariff, design);
  for (int i = 0; i < size_of(charged.arcs); ++i)
    charged.tolls[i] *= tariff.factor_in(network.period_of(charged.arcs[i]));
  return charged;
}

Vector period_levels(const Network& network, const Tariff& tariff, const Design& design) {
  const Design charged = in_force(network, tariff, design);
  const int roads = size_of(roads_of(network, charged.arcs));
  Vector levels(network.period_count());
  std::vector<int> links(levels.size());
  for (int i = 0; i < size_of(charged.arcs); ++i) {
    const int period = network.period_of(charged.arcs[i]);
    levels[period] =
        links[period]++ == 0 || levels[period] == charged.tolls[i] ? charged.tolls[i] : kMissing;
  }
  for (int period = 0; period < size_of(levels); ++period) {
    if (levels[period] > 0 && links[period] < roads) levels[period] = kMissing;
  }
  return levels;
}

}  // namespace tollsweep
