#include "tollsweep/equilibrium/wardrop/arc_state.hpp"

namespace tollsweep {

ArcState::ArcState(const Layers& all_layers, const LinkTimes& times)
    : layers(&all_layers),

      load(times.link_count() + (layers->has_no_travel() ? layers->pair_count() : 0)),
      cost(load.size()),
      slope(load.size()),
      times_(&times) {}

void ArcState::make_elastic(const Vector& least_cost) {
  auto demands = std::make_shared<std::vector<Demand>>(layers->pair_count());
  load.resize(link_count() + layers->pair_count());
  slope.resize(load.size());
  cost.resize(load.size(), kInfinity);
  for (int index = 0; index < layers->size(); ++index) {
    const Layer& layer = (*layers)[index];
    for (int pair = layer.begin_pair; layer.users->elasticity != 0 && pair < layer.end_pair;
         ++pair) {
      const double least = least_cost[layer.layered(pair)];
      if (least > 0)
        (*demands)[layer.layered(pair)] = {
            layers->pce_trips(index, pair), least, {layer.users->elasticity}};
    }
  }
  demands_ = std::move(demands);
  update_all();
}

double ArcState::user_cost(int layer, int pair, double least_cost) const {
  const Demand& demand = (*demands_)[(*layers)[layer].layered(pair)];
  return demand.trips * demand.cost * demand.curve.area(least_cost / demand.cost);
}

void ArcState::set_charge(const Vector& per_arc) {
  charge = per_arc;
  surcharge.assign(charge.begin(), charge.begin() + layers->edge_arc_count());
  for (int layer = 0; layer < layers->size(); ++layer)
    add_to(&surcharge[layers->arc(layer, 0)], layers->routing().penalty);
  layers->for_each_arc([&](int layer, int layered, int arc) {
    if (arc < link_count()) return;
    const int pair = arc - link_count();
    cost[home_of(layer, pair)] = layers->network().pairs[pair].no_travel_cost + charge[layered];
  });
}

void ArcState::edge_costs(int layer, Vector& per_edge) const {
  const auto own = layers->edges_of(layer, surcharge);
  per_edge.assign(own.begin(), own.end());
  layers->routing().for_each_road([&](int edge, int link) { per_edge[edge] += cost[link]; });
}

// The curve's cost has no bound, so below a trace of the trips it goes on along its tangent.
void ArcState::update_home(int element) {
  constexpr double kLeastShare = 1e-10;
  constexpr double kLargestRatio = 1e12;
  if (!demands_) return;
  const Demand& demand = (*demands_)[element - link_count()];
  if (demand.trips == 0) return;
  const double share = 1 - load[element] / demand.trips;
  const double elasticity = demand.curve.elasticity;
  double at = std::max(share, kLeastShare);
  double ratio = std::pow(at, 1 / elasticity);
  if (ratio > kLargestRatio) at = std::pow(ratio = kLargestRatio, elasticity);
  const double rise = -demand.cost * ratio / (elasticity * at);
  cost[element] = demand.cost * ratio + rise * (at - share);
  slope[element] = rise / demand.trips;
}

void ArcState::update_all() {
  ++version;
  const int count = demands_ ? size_of(load) : link_count();
  for (int element = 0; element < count; ++element) update(element);
}

}  // namespace tollsweep
