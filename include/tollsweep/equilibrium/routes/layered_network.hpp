// The layers as one network, so that route sets and their sampling need not know of classes.
#pragma once

#include "tollsweep/equilibrium/layers.hpp"

namespace tollsweep {

// A separate copy of the roads for each layer, with its share of the trips. Its arcs are the
// layered arcs, and its pairs the layered pairs. A banned link is closed.
Network layered_network(const Layers& layers);

// Per layered arc, the entry of the network's own arc; zero past the end of `per_arc`.
Vector spread_over_layers(const Layers& layers, std::span<const double> per_arc);

}  // namespace tollsweep
