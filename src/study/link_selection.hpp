// The ways in which a study names links.
#pragma once

#include <unordered_map>

#include "study/setting.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

class LinkSelector {
 public:
  explicit LinkSelector(const Network& network);

  // A link id or no-travel id.
  int by_id(const Setting& id) const;

  // `all`, or one or a list of: an id, {from, to} or {cordon: [nodes]}. Gives arcs, each once.
  std::vector<int> select(const Setting& links) const;

 private:
  int node(const Setting& id) const;
  std::vector<int> by_nodes(const Setting& item) const;

  const Network* network_;
  std::unordered_map<std::string, int> arc_of_;
};

}  // namespace tollsweep
