// The load, cost and slope of everything that Wardrop's routes are made of.
#pragma once

#include "tollsweep/equilibrium/layers.hpp"
#include "tollsweep/network/link_times.hpp"

namespace tollsweep {

// An *element* is a link, which all layers share, or a layered pair's *home*: its no-travel option.
class ArcState {
 public:
  ArcState(const Layers& all_layers, const LinkTimes& times);

  int link_count() const { return times_->link_count(); }
  int home_of(int layer, int pair) const { return link_count() + (*layers)[layer].layered(pair); }

  // A *way* is an edge or a home, numbered likewise. Its element may be none.
  int way_of_home(int home) const { return home - link_count() + layers->edge_count(); }
  int element_of(int layer, int way) const {
    const int edges = layers->edge_count();
    return way < edges ? layers->routing(layer).link[way] : way - edges + link_count();
  }
  bool has_homes() const { return size_of(cost) > link_count(); }

  // Infinite where the pair has no such element.
  double home_cost(int layer, int pair) const {
    if (!has_homes()) return kInfinity;
    return cost[home_of(layer, pair)];
  }

  void set_times(const LinkTimes& times) { times_ = &times; }
  void set_charge(const Vector& per_arc);
  void edge_costs(int layer, Vector& per_edge) const;

  // From `load`.
  void update(int element) {
    if (element >= link_count()) return;
    const auto [time, rise] = times_->at(element, load[element]);
    cost[element] = time + times_->fixed_cost(element);
    slope[element] = rise;
  }
  void update_all();

  const Layers* layers;
  std::uint64_t version = 0;  // It rises whenever all are updated.
  Vector charge;              // Per layered arc.
  Vector surcharge;           // Per layered edge: its charge and its penalty.

  // Per element. The links' costs leave out the surcharges.
  Vector load;
  Vector cost;
  Vector slope;

 private:
  const LinkTimes* times_;
};

}  // namespace tollsweep
