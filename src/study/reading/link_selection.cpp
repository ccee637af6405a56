#include "study/reading/link_selection.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/places/places.hpp"
#include "tollsweep/input/tables/row_reader.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

struct AreaKey {
  const char* key;
  const char* failure;
  AreaRule rule;
};

constexpr auto kAreaKeys = std::to_array<AreaKey>({
    {"cordon", "enters this set of nodes", AreaRule::kCordon},
    {"inside", "has both ends inside", AreaRule::kInside},
    {"touching", "has an end inside", AreaRule::kTouching},
    {"boundary", "enters or leaves this set of nodes", AreaRule::kBoundary},
});

bool only_excepts(const Setting& item) {
  return item.is_map() && item["except"] && item.entries().size() == 1;
}

bool same_value(const std::string& one, const std::string& other) {
  const auto number = parse_number(one);
  return number ? number == parse_number(other) : lower_case(one) == lower_case(other);
}

}  // namespace

bool is_area_key(std::string_view key) {
  return std::ranges::count(kAreaKeys, key, &AreaKey::key) > 0;
}

LinkSelector::LinkSelector(const Network& network, const SelectionFiles* files)
    : network_(&network), files_(files), arc_of_(arcs_by_id(network)) {}

int LinkSelector::find(const Setting& id) const {
  const auto found = arc_of_.find(id.text());
  if (found == arc_of_.end()) {
    id.fail(
        fmt::format("unknown link '{}'; the network has no link or no-travel option with that id",
                    printable(id.text())));
  }
  return found->second;
}

int LinkSelector::by_id(const Setting& id) const {
  const int arc = find(id);
  if (arc < network_->link_count() && !is_ever_open(*network_, arc)) {
    id.fail(fmt::format("link '{}' is closed, so a toll on it does nothing", printable(id.text())));
  }
  return arc;
}

int LinkSelector::node(const Setting& id) const {
  const auto found = std::ranges::find(network_->node_ids, id.text());
  if (found == network_->node_ids.end()) id.fail("unknown node '" + printable(id.text()) + "'");
  return static_cast<int>(found - network_->node_ids.begin());
}

std::vector<bool> LinkSelector::nodes_within(const Setting& area) const {
  std::vector<bool> within(network_->node_ids.size());
  const auto names_file = [&] {
    const std::string text = area.text();
    const bool has_extension = std::filesystem::path(text).has_extension() && !parse_number(text);
    std::error_code ignored;
    return std::ranges::count(network_->node_ids, text) == 0 &&
           (has_extension || std::filesystem::is_regular_file(files_->folder / text, ignored));
  };
  if (area.is_list() || files_ == nullptr || !names_file()) {
    for (const Setting& id : area.items()) within[node(id)] = true;
    return within;
  }
  const Area shape = read_area(area.file(files_->folder), *files_->reading);
  const Geometry& geometry = network_->geometry;
  if (geometry.empty()) area.fail("a polygon needs the nodes' coordinates; set network.nodes");
  within = shape.covers(geometry.nodes);
  if (std::ranges::count(within, true) == 0) {
    area.fail(fmt::format(
        "the polygon holds no node; is it in the network's coordinate system? It has {}. The "
        "network has {}",
        extent_of(shape.corners()), extent_of(geometry.nodes)));
  }
  return within;
}

void LinkSelector::keep_matches(const Setting& where, std::vector<int>& links) const {
  if (files_ == nullptr || where.entries().empty()) {
    where.fail("give a column of the link file and its value, such as {link_type: 2}");
  }
  const std::vector<std::string>& names = files_->reading->source.kept_columns;
  for (const auto& [name, values] : where.entries()) {
    const auto column = std::ranges::find(names, name.text()) - names.begin();
    std::set<std::string> present;
    for (const std::vector<std::string>& row : files_->kept) present.insert(row[column]);
    std::set<std::string> wanted;
    for (const Setting& value : values.items()) {
      const std::string text = value.text();
      const auto matches = [&](const std::string& other) { return same_value(text, other); };
      std::ranges::copy_if(present, std::inserter(wanted, wanted.end()), matches);
      if (std::ranges::any_of(wanted, matches)) continue;
      value.fail(fmt::format("no link has the value '{}'; the column has: {}", printable(text),
                             printable(list_some({present.begin(), present.end()}, 20), 400)));
    }
    std::erase_if(links, [&](int link) { return !wanted.contains(files_->kept[link][column]); });
  }
}

AreaLimits LinkSelector::read_limits(const Setting& area, AreaRule rule) const {
  area.allow_keys({"around", "within"});
  const std::vector<bool> around = nodes_within(area.required("around"));
  const std::vector<bool> within =
      area["within"] ? nodes_within(area["within"]) : std::vector<bool>();
  AreaLimits limits{rule};
  std::vector<std::string> beyond;
  for (int node = 0; node < size_of(around); ++node) {
    if (around[node]) limits.around.push_back(node);
    if (within.empty()) continue;
    if (within[node]) limits.within.push_back(node);
    if (around[node] && !within[node]) beyond.push_back(printable(network_->node_ids[node]));
  }
  if (limits.around.empty()) area["around"].fail("it is empty; give nodes or a polygon");
  if (!beyond.empty())
    area["around"].fail(fmt::format("this must lie inside `within`, which lacks {} of it: {}",
                                    counted(size_of(beyond), "node"), list_some(beyond, 5)));
  return limits;
}

std::vector<int> LinkSelector::by_rule(const Setting& item, AreaLimits* sought) const {
  item.allow_keys({"from", "to", "cordon", "inside", "touching", "boundary", "where", "except"});
  item.spend(network_->road_count() / 200.0);
  std::vector<int> links = open_roads(*network_);
  const auto keep = [&](const Setting& key, const std::string& failure, auto wanted) {
    std::erase_if(links, [&](int link) { return !wanted(network_->links[link]); });
    if (links.empty()) key.fail("no open link " + failure);
  };
  bool by_area = false;
  for (const AreaKey& rule : kAreaKeys) {
    if (!item[rule.key]) continue;
    if (std::exchange(by_area, true) || item["from"] || item["to"])
      item.fail("give either cordon, inside, touching, boundary, or from and to");
    if (item[rule.key].is_map()) {
      if (sought == nullptr)
        item[rule.key].fail(
            "an area can be sought only as all of a scheme's links, with any `where` and `except`");
      *sought = read_limits(item[rule.key], rule.rule);
      continue;
    }
    const std::vector<bool> within = nodes_within(item[rule.key]);
    keep(item, rule.failure,
         [&](const Link& link) { return takes(rule.rule, within[link.from], within[link.to]); });
  }
  if (!(by_area || item["where"]) || item["from"] || item["to"]) {
    const int from = node(item.required("from"));
    const int to = node(item.required("to"));
    keep(item,
         fmt::format("goes from node {} to node {}", printable(network_->node_ids[from]),
                     printable(network_->node_ids[to])),
         [&](const Link& link) { return link.from == from && link.to == to; });
  }
  if (const Setting where = item["where"]) {
    keep_matches(where, links);
    if (links.empty()) where.fail("no open link meets all of this");
  }
  if (const Setting except = item["except"]) leave_out(except, links);
  return links;
}

void LinkSelector::leave_out(const Setting& except, std::vector<int>& arcs) const {
  if (files_ == nullptr) except.fail("this study reads no files");
  const std::vector<int> unwanted = distinct(select_any(except));
  std::erase_if(arcs, [&](int arc) { return std::ranges::binary_search(unwanted, arc); });
  if (arcs.empty()) except.fail("this leaves no link");
}

std::vector<std::string> LinkSelector::values_in(const Setting& column) const {
  if (files_ == nullptr) column.fail("this study reads no files");
  const std::vector<std::string>& names = files_->reading->source.kept_columns;
  const auto place = std::ranges::find(names, column.text()) - names.begin();
  std::vector<std::string> values;
  values.reserve(files_->kept.size());
  for (const std::vector<std::string>& row : files_->kept)
    values.push_back(is_missing(row[place]) ? "" : clean_id(row[place]));
  return values;
}

std::vector<int> LinkSelector::groups_of(const Setting& column,
                                         const std::vector<int>& links) const {
  const std::vector<std::string> values = values_in(column);
  std::map<std::string, int> first_with;
  std::vector<int> groups;
  for (const int link : links) {
    if (link >= network_->link_count()) column.fail("a no-travel option has no such column");
    const std::string value = lower_case(values[link]);
    groups.push_back(value.empty() ? size_of(groups)
                                   : first_with.try_emplace(value, size_of(groups)).first->second);
  }
  return groups;
}

std::vector<int> LinkSelector::gather(const Setting& links, bool strict, AreaLimits* sought) const {
  if (links.is_word("all")) return open_roads(*network_);
  std::vector<int> arcs;
  std::set<int> seen;
  const std::vector<Setting> items = links.items();
  if (std::ranges::count(items, false, only_excepts) > 1) sought = nullptr;
  for (const Setting& item : items) {
    if (only_excepts(item)) continue;
    for (const int arc :
         item.is_map() ? by_rule(item, sought) : std::vector{strict ? by_id(item) : find(item)}) {
      if (seen.insert(arc).second) {
        arcs.push_back(arc);
      } else if (strict) {
        item.fail("link '" + printable(arc_id(*network_, arc)) + "' is named twice");
      }
    }
  }
  if (items.empty()) links.fail("it is empty; give link ids, or 'all'");
  if (arcs.empty()) arcs = open_roads(*network_);
  for (const Setting& item : items) {
    if (only_excepts(item)) leave_out(item["except"], arcs);
  }
  return arcs;
}

}  // namespace tollsweep
