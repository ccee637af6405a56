// The ways in which a study names links. In a day they are its roads.
#pragma once

#include <unordered_map>

#include "study/reading/setting.hpp"
#include "tollsweep/input/reading.hpp"
#include "tollsweep/network/network.hpp"
#include "tollsweep/pricing/search/area/area_limits.hpp"

namespace tollsweep {

// What a study may choose links by, beyond the network itself.
struct SelectionFiles {
  std::filesystem::path folder;
  Reading* reading;
  std::vector<std::vector<std::string>> kept;  // Per link, its values in the `kept_columns`.
};

// Whether a selection takes an area under this key.
bool is_area_key(std::string_view key);

class LinkSelector {
 public:
  // Keeps references to both. Without `files`, links are chosen by ids and nodes alone.
  LinkSelector(const Network& network, const SelectionFiles* files);

  // A link id or no-travel id.
  int by_id(const Setting& id) const;

  // `all`, or one or a list of: an id, {from, to}, or a map of an area, `where` and `except`, all
  // of which a link must meet. An `except` by itself holds for the whole list. Gives open arcs,
  // each once.
  std::vector<int> select(const Setting& links) const { return gather(links, true); }

  // The same, where an area may be {around, within}. That is put in `area`, and takes every link.
  std::vector<int> select(const Setting& links, AreaLimits& area) const {
    return gather(links, true, &area);
  }
  // The same, where a link may be closed or be named twice.
  std::vector<int> select_any(const Setting& links) const { return gather(links, false); }

  // Per road, its value in a column; blank where it has none.
  std::vector<std::string> values_in(const Setting& column) const;
  // Per link, a number for its value in a column. A link with none is a group by itself.
  std::vector<int> groups_of(const Setting& column, const std::vector<int>& links) const;

 private:
  int find(const Setting& id) const;
  int node(const Setting& id) const;
  std::vector<bool> nodes_within(const Setting& area) const;
  void keep_matches(const Setting& where, std::vector<int>& links) const;
  void leave_out(const Setting& except, std::vector<int>& arcs) const;
  std::vector<int> by_rule(const Setting& item, AreaLimits* sought) const;
  AreaLimits read_limits(const Setting& area, AreaRule rule) const;
  std::vector<int> gather(const Setting& links, bool strict, AreaLimits* sought = nullptr) const;

  const Network* network_;
  const SelectionFiles* files_;
  std::unordered_map<std::string, int> arc_of_;
};

}  // namespace tollsweep
