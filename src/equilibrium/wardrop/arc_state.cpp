#include "tollsweep/equilibrium/wardrop/arc_state.hpp"

namespace tollsweep {

ArcState::ArcState(const Layers& all_layers, const LinkTimes& times)
    : layers(&all_layers),
      load(times.link_count() + (layers->has_no_travel() ? layers->pair_count() : 0)),
      cost(load.size()),
      slope(load.size()),
      times_(&times) {}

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
  layers->routing(layer).for_each_road([&](int edge, int link) { per_edge[edge] += cost[link]; });
}

void ArcState::update_all() {
  ++version;
  for (int link = 0; link < link_count(); ++link) update(link);
}

}  // namespace tollsweep
