#include "study/link_selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "tollsweep/base/text.hpp"

namespace tollsweep {

LinkSelector::LinkSelector(const Network& network)
    : network_(&network), arc_of_(arcs_by_id(network)) {}

int LinkSelector::by_id(const Setting& id) const {
  const auto found = arc_of_.find(id.text());
  if (found == arc_of_.end()) {
    id.fail(
        fmt::format("unknown link '{}'; the network has no link or no-travel option with that id",
                    printable(id.text())));
  }
  if (found->second < network_->link_count() && !network_->links[found->second].open()) {
    id.fail(fmt::format("link '{}' is closed, so a toll on it does nothing", printable(id.text())));
  }
  return found->second;
}

int LinkSelector::node(const Setting& id) const {
  const auto found = std::ranges::find(network_->node_ids, id.text());
  if (found == network_->node_ids.end()) id.fail("unknown node '" + printable(id.text()) + "'");
  return static_cast<int>(found - network_->node_ids.begin());
}

std::vector<int> LinkSelector::by_nodes(const Setting& item) const {
  item.allow_keys({"from", "to", "cordon"});
  const Setting cordon = item["cordon"];
  if (cordon && (item["from"] || item["to"])) item.fail("give either cordon, or from and to");
  std::set<int> inside;
  for (const Setting& id : cordon.items()) inside.insert(node(id));
  const int from = cordon ? -1 : node(item.required("from"));
  const int to = cordon ? -1 : node(item.required("to"));
  std::vector<int> arcs;
  for (int index = 0; index < network_->link_count(); ++index) {
    const Link& link = network_->links[index];
    const bool enters = inside.contains(link.to) && !inside.contains(link.from);
    if (link.open() && (enters || (link.from == from && link.to == to))) arcs.push_back(index);
  }
  if (arcs.empty()) {
    item.fail(cordon ? "no open link enters this set of nodes"
                     : fmt::format("no open link goes from node {} to node {}",
                                   printable(network_->node_ids[from]),
                                   printable(network_->node_ids[to])));
  }
  return arcs;
}

std::vector<int> LinkSelector::select(const Setting& links) const {
  std::vector<int> arcs;
  if (links.is_word("all")) {
    for (int index = 0; index < network_->link_count(); ++index) {
      if (network_->links[index].open()) arcs.push_back(index);
    }
    return arcs;
  }
  std::set<int> seen;
  for (const Setting& item : links.items()) {
    for (const int arc : item.is_map() ? by_nodes(item) : std::vector{by_id(item)}) {
      if (!seen.insert(arc).second) {
        item.fail("link '" + printable(arc_id(*network_, arc)) + "' is named twice");
      }
      arcs.push_back(arc);
    }
  }
  if (arcs.empty()) links.fail("it is empty; give link ids, or 'all'");
  return arcs;
}

}  // namespace tollsweep
