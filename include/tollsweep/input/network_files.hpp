// Reads a network from files of any format that we know. Formats are told from the contents.
#pragma once

#include "tollsweep/input/network_assembly.hpp"

namespace tollsweep {

struct AssembledNetwork {
  Network network;
  DemandAccount account;
  std::vector<std::vector<std::string>> kept;  // Per link, its values in the `kept_columns`.
};

AssembledNetwork read_network(Reading& reading);

// The first class whose banned or closed links leave some trips with no route, and how many.
struct Stranded {
  int user_class;
  int period;
  std::string text;
};
std::optional<Stranded> stranded_by_bans(const Network& network);

// The no-travel costs that are `factor` times a free-flow time stay so, where the links differ from
// those `before`. They know nothing of bans.
void keep_no_travel_factor(double factor, Network before, Network& after);

}  // namespace tollsweep
