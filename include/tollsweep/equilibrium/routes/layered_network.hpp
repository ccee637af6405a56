// The layers as one network, so that route sets and their sampling need not know of classes.
#pragma once

#include "tollsweep/equilibrium/layers.hpp"

namespace tollsweep {

// A separate copy of the roads for each layer, as in its period and with its share of the trips.
// Its pairs are the layered pairs. A banned link is closed.
Network layered_network(const Layers& layers);

// That network's routing. Its edges are the layered arcs, but for the no-travel options.
Routing layered_routing(const Layers& layers);

// Per arc of that network, the entry of the network's own arc.
Vector spread_over_layers(const Layers& layers, std::span<const double> per_arc);

}  // namespace tollsweep
