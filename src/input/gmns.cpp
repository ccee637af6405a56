#include "tollsweep/input/gmns.hpp"

#include <algorithm>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/table.hpp"
#include "tollsweep/input/units.hpp"

namespace tollsweep {
namespace {

constexpr double kDefaultFactor = 0.15;  // The Bureau of Public Roads curve.
constexpr double kDefaultPower = 4;

// Minutes per unit of length at unit speed. Where only one unit is known, the other matches it.
double minutes_per_unit(const GmnsFiles& files, const NetworkSource& source, std::string& units) {
  std::string length = source.length_unit;
  std::string speed = source.speed_unit;
  std::string where = "network";
  if (files.config) {
    for (auto [column, unit] : {std::pair("long_length", &length), std::pair("speed", &speed)}) {
      if (!unit->empty() || !Table::has_column(*files.config, {column})) continue;
      const Table table(*files.config, {{column}});
      if (table.rows().empty()) continue;
      *unit = table.rows()[0][table.column({column})];
      where = fmt::format("{}:{}", table.name(), table.rows()[0].line);
    }
  }
  if (length.empty()) length = metres_per_hour_in(speed) == 1000 ? "km" : "mile";
  if (speed.empty()) speed = metres_in(length) == 1000 || metres_in(length) == 1 ? "kph" : "mph";
  const auto metres = metres_in(length);
  const auto metres_per_hour = metres_per_hour_in(speed);
  if (!metres || !metres_per_hour) {
    throw InputError("{}: unknown unit '{}'; use {}", where, printable(metres ? speed : length),
                     metres ? kSpeedUnits : kLengthUnits);
  }
  units = fmt::format("lengths in {} and speeds in {}", length, speed);
  return 60 * *metres / *metres_per_hour;
}

bool lists_any(std::string_view uses, const std::set<std::string>& wanted) {
  return std::ranges::any_of(split_words(uses, ",;|[]'\""), [&](std::string_view use) {
    return wanted.contains(column_key(use)) ||
           std::ranges::any_of(split_words(use, " "),
                               [&](auto word) { return wanted.contains(column_key(word)); });
  });
}

// The uses, and groups of uses, that take in cars.
std::set<std::string> car_uses(const std::optional<TextFile>& use_group) {
  std::set<std::string> uses = {"all", "auto", "car",       "sov",         "drive",
                                "a",   "c",    "passenger", "motorvehicle"};
  if (!use_group) return uses;
  const Table table(*use_group, {{"use_group"}, {"uses"}});
  const int group = table.column({"use_group"});
  const int members = table.column({"uses"});
  for (std::size_t before = 0; before != uses.size();) {  // Groups may hold groups.
    before = uses.size();
    for (const Table::Row& row : table.rows()) {
      if (lists_any(row[members], uses)) uses.insert(column_key(row[group]));
    }
  }
  return uses;
}

bool is_directed(const Table& table, const Table::Row& row, int column) {
  const std::string word = lower_case(clean_id(row[column]));
  if (is_missing(word) || word == "1" || word == "true" || word == "t" || word == "yes") {
    return true;
  }
  if (word == "0" || word == "false" || word == "f" || word == "no") return false;
  throw InputError("{}:{}: directed is '{}'; use 1, 0, TRUE or FALSE", table.name(), row.line,
                   printable(row[column]));
}

void read_zones(const TextFile& file, LinkFile& links, Findings& findings) {
  const Table table(file, {{"node_id"}});
  const int id = table.column({"node_id"});
  const int zone_id = table.column({"zone_id"});
  const int type = table.column({"node_type"});
  std::map<std::string, std::vector<std::string>> centroids;
  for (const Table::Row& row : table.rows()) {
    const std::string node = table.id(row, id);
    const bool centroid = lower_case(row[type]) == "centroid";
    if (centroid) links.end_nodes.insert(node);
    if (is_missing(row[zone_id])) continue;
    (centroid ? centroids : links.zone_nodes)[clean_id(row[zone_id])].push_back(node);
  }
  // zone_id marks either the node that stands for a zone, or every node in the zone's area. In the
  // second case, a zone's own node is the one that has its id.
  int areas_with_own_node = 0;
  for (auto& [zone, nodes] : links.zone_nodes) {
    if (nodes.size() == 1 || std::ranges::count(nodes, zone) == 0) continue;
    nodes = {zone};
    ++areas_with_own_node;
  }
  if (2 * areas_with_own_node > size_of(links.zone_nodes)) {
    links.zone_nodes.clear();
    findings.notes.push_back(file.name +
                             ": zone_id marks areas, so trips start and end at the "
                             "node that has the zone's id");
  }
  for (auto& [zone, nodes] : centroids) links.zone_nodes[zone] = std::move(nodes);
}

// Finds links whose times, from length and speed, suggest a wrong unit.
void check_units(const std::string& name, Vector minutes, const std::string& units,
                 Findings& findings) {
  if (minutes.empty()) return;
  const auto middle = minutes.begin() + std::ssize(minutes) / 2;
  std::ranges::nth_element(minutes, middle);
  if (*middle < 60 && *middle > 0.005) {
    findings.notes.push_back(fmt::format("{}: times are in minutes, from {}", name, units));
    return;
  }
  findings.warnings.push_back(fmt::format(
      "{}: with {}, the median link takes {:.4g} minutes; if the lengths are in feet or another "
      "unit, set network.length_unit to {}",
      name, units, *middle, kLengthUnits));
}

class LinkReader {
 public:
  LinkReader(const GmnsFiles& files, const NetworkSource& source)
      : table_(files.link, {{"link_id"}, {"from_node_id"}, {"to_node_id"}}, source.decimal_mark),
        minutes_per_unit_(minutes_per_unit(files, source, units_)),
        car_uses_(car_uses(files.use_group)) {}

  LinkFile read(Findings& findings) {
    LinkFile links{table_.name()};
    for (const Table::Row& row : table_.rows()) {
      LinkRow link = read_link(row);
      links.rows.push_back(link);
      if (is_directed(table_, row, directed_)) continue;
      std::swap(link.from, link.to);
      link.id += ":reverse";
      links.rows.push_back(link);
    }
    check_units(table_.name(), derived_minutes_, units_, findings);
    const auto tell = [&](std::vector<std::string>& list, int count, std::string_view what) {
      if (count > 0) {
        list.push_back(fmt::format("{}: {} {}", table_.name(), counted(count, "link"), what));
      }
    };
    tell(findings.notes, unmarked_, "with no value for directed, taken as one-way");
    tell(findings.notes, closed_, "closed to cars by allowed_uses or by having no lanes");
    tell(findings.notes, defaulted_, "with the default delay parameters, 0.15 and power 4");
    tell(findings.warnings, unlimited_, "with no capacity, taken as never congested");
    return links;
  }

 private:
  LinkRow read_link(const Table::Row& row) {
    const auto value = [&](int column) { return table_.optional_number(row, column); };
    LinkRow link{row.line, table_.id(row, id_), table_.id(row, from_), table_.id(row, to_)};
    unmarked_ += is_missing(row[directed_]) ? 1 : 0;
    const double lanes = value(lanes_).value_or(1);
    if (lanes == 0 || (!is_missing(row[uses_]) && !lists_any(row[uses_], car_uses_))) {
      ++closed_;
      link.free_flow_time = kInfinity;
      return link;
    }
    link.set_bpr(free_flow_time(row), value(factor_).value_or(kDefaultFactor));
    link.power = value(power_).value_or(kDefaultPower);
    defaulted_ += value(factor_) && value(power_) ? 0 : 1;
    link.capacity =
        value(link_capacity_).value_or(lanes * value(lane_capacity_).value_or(kInfinity));
    unlimited_ += link.capacity == kInfinity ? 1 : 0;
    link.length = value(length_).value_or(0);
    link.toll = value(toll_).value_or(0);
    return link;
  }

  double free_flow_time(const Table::Row& row) {
    if (const auto time = table_.optional_number(row, time_, true)) return *time;
    const auto length = table_.optional_number(row, length_);
    const auto speed = table_.optional_number(row, speed_);
    if (!length || !speed) {
      throw InputError("{}:{}: this link has no {}; give length and free_speed, or VDF_fftt1",
                       table_.name(), row.line, length ? "free_speed" : "length");
    }
    if (*speed == 0) return kInfinity;
    return derived_minutes_.emplace_back(minutes_per_unit_ * *length / *speed);
  }

  Table table_;
  std::string units_;
  double minutes_per_unit_;
  std::set<std::string> car_uses_;
  int id_ = table_.column({"link_id"});
  int from_ = table_.column({"from_node_id"});
  int to_ = table_.column({"to_node_id"});
  int directed_ = table_.column({"directed"});
  int uses_ = table_.column({"allowed_uses"});
  int length_ = table_.number_column({"length"});
  int speed_ = table_.number_column({"free_speed"});
  int lanes_ = table_.number_column({"lanes"});
  int lane_capacity_ = table_.number_column({"capacity"});
  int toll_ = table_.number_column({"toll", "VDF_toll1", "VDF_toll"});
  int time_ = table_.number_column({"VDF_fftt1", "VDF_fftt"});
  int link_capacity_ = table_.number_column({"VDF_cap1", "VDF_cap"});
  int factor_ = table_.number_column({"VDF_alpha1", "VDF_alpha"});
  int power_ = table_.number_column({"VDF_beta1", "VDF_beta"});
  Vector derived_minutes_;
  int unmarked_ = 0;
  int closed_ = 0;
  int defaulted_ = 0;
  int unlimited_ = 0;
};

}  // namespace

bool is_gmns_link_table(const TextFile& file) {
  return Table::has_column(file, {"from_node_id"}) && !Table::has_column(file, {"delay"});
}

LinkFile read_gmns(const GmnsFiles& files, const NetworkSource& source, Findings& findings) {
  LinkFile links = LinkReader(files, source).read(findings);
  if (files.node) {
    read_zones(*files.node, links, findings);
  } else {
    findings.notes.push_back(links.name + ": no node.csv is beside it, so zones are node ids");
  }
  return links;
}

}  // namespace tollsweep
