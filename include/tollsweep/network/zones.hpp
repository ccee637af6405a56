// The zones of a network, as a matrix lists them.
#pragma once

#include "tollsweep/network/network.hpp"

namespace tollsweep {

struct ZoneList {
  static constexpr int kNone = -1;

  // Those with no trips too. Numbers come first, by their size, and then other ids by their text.
  explicit ZoneList(const Network& network);

  std::vector<std::string> ids;
  std::vector<int> of_node;  // Per node: its zone's place in `ids`, or none.
};

// Per node: 1 where some trips start or end.
std::vector<std::uint8_t> trip_ends(const Network& network);

}  // namespace tollsweep
