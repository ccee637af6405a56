// A design's tolls over the periods of a day; see Tariff::schedule.
#pragma once

#include "tollsweep/equilibrium/tariff.hpp"
#include "tollsweep/pricing/design.hpp"

namespace tollsweep {

// The same tolls on those roads' links, in each period that the tariff charges.
Design over_periods(const Network& network, const Tariff& tariff, const Design& on_roads);

// Each road's highest toll in any period.
Design on_roads(const Network& network, const Design& design);

// What each link charges under a design of that tariff.
Design in_force(const Network& network, const Tariff& tariff, const Design& design);

// Per period, the toll in force on all the design's links; missing where those differ.
Vector period_levels(const Network& network, const Tariff& tariff, const Design& design);

}  // namespace tollsweep
