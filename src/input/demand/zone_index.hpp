// The nodes at which zones' trips start and end.
#pragma once

#include "tollsweep/input/rows.hpp"

namespace tollsweep {

class ZoneIndex {
 public:
  // Keeps a reference to `links`.
  ZoneIndex(const LinkFile& links, const Network& network);

  // Empty where the zone is not in the network.
  const std::vector<int>& nodes_of(const std::string& zone);

  // Of the zones that were asked for.
  const std::map<std::string, std::vector<int>>& zones() const { return zones_; }

 private:
  const LinkFile* links_;
  std::unordered_map<std::string, int> node_of_;
  std::map<std::string, std::vector<int>> zones_;
  bool has_own_numbers_;
};

}  // namespace tollsweep
