// Turn bans and penalties, from our table, GMNS's movements or AequilibraE's restrictions.
#pragma once

#include "tollsweep/input/reading.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

// What lies beside a GMNS table of movements, and bears on how it is read.
struct MovementContext {
  std::optional<TextFile> use_group = {};
  bool of_taplite = false;
};

// Both give the network's `turns`, with the bans that the source's general rules add.
std::vector<Turn> read_turns(const TextFile& file, const MovementContext& context,
                             const Network& network, Reading& reading);
std::vector<Turn> read_project_turns(const std::filesystem::path& path, const Network& network,
                                     Reading& reading);

}  // namespace tollsweep
