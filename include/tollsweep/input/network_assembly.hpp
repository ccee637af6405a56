// Makes a network of what the readers found.
#pragma once

#include "tollsweep/input/reading.hpp"
#include "tollsweep/input/rows.hpp"

namespace tollsweep {

struct DemandAccount {
  int zones = 0;                // With trips.
  double intrazonal_trips = 0;  // These two are not in the network's pairs.
  double dropped_trips = 0;
  double mean_trip_time = 0;  // At free flow.
};

// Puts those of another file, called `name`, in place of the links' own. Their lines stay if they
// end at those nodes, and so are in the same system.
void replace_places(Places places, const std::string& name, Findings& findings, LinkFile& links);

// A network with no demand yet. It has one link for each row.
Network assemble_links(const LinkFile& links, Reading& reading);

// Gives the network its positions. `courses` is per link, or empty.
void add_places(const Places& places, Network& network,
                std::vector<std::vector<Position>> courses = {});

// `demands` has one entry for each of the source's classes, in each of its periods. The network has
// only the roads yet.
DemandAccount add_demand(const LinkFile& links, const std::vector<const TripFile*>& demands,
                         Reading& reading, Network& network);

}  // namespace tollsweep
