// Joins links and trips into a network, accounting for every trip.
#pragma once

#include "tollsweep/input/findings.hpp"
#include "tollsweep/input/rows.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct DemandAccount {
  int zones = 0;                // With trips.
  double intrazonal_trips = 0;  // These two are not in the network's pairs.
  double dropped_trips = 0;
  double mean_trip_time = 0;  // At free flow.
};

struct AssembledNetwork {
  Network network;
  DemandAccount account;
};

AssembledNetwork assemble_network(const LinkFile& links, const TripFile& demand,
                                  const NetworkSource& source, Findings& findings);

}  // namespace tollsweep
