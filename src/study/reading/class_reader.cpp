#include "study/reading/class_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_files.hpp"

namespace tollsweep {
namespace {

namespace fs = std::filesystem;

constexpr int kMostClasses = 100;
constexpr double kMostValue = 1e12;

ValueOfTime read_value_of_time(const Setting& setting) {
  if (!setting.is_map()) return {ValueOfTime::Shape::kFixed, setting.positive(kMostValue), 0};
  setting.allow_keys({"lognormal", "uniform"});
  if (setting.entries().size() != 1) setting.fail("give a number, lognormal or uniform");
  if (const Setting lognormal = setting["lognormal"]) {
    lognormal.allow_keys({"median", "sigma"});
    return {ValueOfTime::Shape::kLognormal, lognormal.required("median").positive(kMostValue),
            lognormal.required("sigma").number(0, 3)};
  }
  const std::vector<Setting> ends = setting["uniform"].items();
  if (ends.size() != 2) setting["uniform"].fail("give the lowest and the highest, such as [6, 30]");
  const double low = ends[0].positive(kMostValue);
  const double high = ends[1].number(low, kMostValue);
  return {ValueOfTime::Shape::kUniform, 0.5 * (low + high), 0.5 * (high - low)};
}

// What `section` leaves unsaid stays as it is.
void read_matrices(const Setting& section, DemandSource& demand) {
  if (section["matrix"]) demand.matrices.clear();
  for (const Setting& name : section["matrix"].items()) {
    if (std::ranges::count(demand.matrices, name.text()) > 0) name.fail("it is named twice");
    demand.matrices.push_back(name.text());
  }
  if (const Setting lookup = section["lookup"]) demand.lookup = lookup.text();
}

DemandSource read_demand(const Setting& file, const Setting& section, const fs::path& folder) {
  DemandSource demand{file.file(folder)};
  read_matrices(section, demand);
  return demand;
}

UserClass read_users(const Setting& entry, double elasticity) {
  UserClass users{entry.required("name").name(),
                  read_value_of_time(entry.required("value_of_time"))};

  if (const Setting s = entry["pce"]) users.pce = s.positive(100);
  if (const Setting s = entry["toll_multiplier"]) users.toll_multiplier = s.number(0, 1e6);
  const Setting own = entry["elasticity"];
  users.elasticity = own ? own.number(kLeastElasticity, 0) : elasticity;
  return users;
}

bool has_own_demand(const Setting& entry) { return entry["demand"] || entry["matrix"]; }

void check_shares(const Setting& root, const std::vector<ClassSource>& classes) {
  const std::vector<Setting> entries = root["classes"].items();
  double total = 0;
  int sharing = 0;
  bool is_used = false;
  for (int index = 0; index < size_of(entries); ++index) {
    is_used = is_used || !entries[index]["demand"] ||
              entries[index]["demand"].is_word(
                  root["network"]["demand"] ? root["network"]["demand"].text() : "");
    if (has_own_demand(entries[index])) continue;
    total += classes[index].share;
    ++sharing;
  }
  if (sharing > 0 && std::abs(total - 1) > 1e-6) {
    root["classes"].fail(fmt::format(
        "the shares of network.demand sum to {:.10g}; give each class that takes part of it a "
        "share, so that they sum to 1",
        total));
  }
  if (!is_used && root["network"]["demand"]) {
    root["network"]["demand"].fail("no class has a share of it; give one a share, or remove it");
  }
}

}  // namespace

std::vector<ClassSource> read_classes(const Setting& root, const fs::path& folder) {
  const Setting network = root["network"];
  const Setting common = network["elasticity"];
  const double elasticity = common ? common.number(kLeastElasticity, 0) : 0;
  const auto whole_demand = [&] {
    return read_demand(network.required("demand"), network, folder);
  };
  const std::vector<Setting> entries = root["classes"].items();
  if (entries.empty()) return {{{.name = "", .elasticity = elasticity}, whole_demand()}};
  if (size_of(entries) > kMostClasses) root["classes"].fail("a study has at most 100 classes");
  std::vector<ClassSource> classes;
  for (const Setting& entry : entries) {
    entry.allow_keys({"name", "share", "demand", "matrix", "lookup", "value_of_time", "pce",
                      "toll_multiplier", "elasticity", "banned", "external_cost"});
    ClassSource each{read_users(entry, elasticity), {}};
    for (const ClassSource& other : classes) {
      if (other.users.name != each.users.name) continue;
      entry["name"].fail("two classes are called '" + printable(each.users.name) + "'");
    }
    if (has_own_demand(entry)) {
      if (entry["share"]) entry["share"].fail("give a share, or the class's own demand, not both");
      const Setting file = entry["demand"] ? entry["demand"] : network.required("demand");
      each.demand = read_demand(file, entry, folder);
      if (!entry["demand"] && !entry["lookup"]) each.demand.lookup = whole_demand().lookup;
    } else {
      if (entry["lookup"]) entry["lookup"].fail("this goes with the class's own demand or matrix");
      if (const Setting share = entry["share"]) each.share = share.positive(1);
      each.demand = whole_demand();
    }
    classes.push_back(std::move(each));
  }
  check_shares(root, classes);
  return classes;
}

void replace_demand(const Setting& root, const Setting& scenario, const std::vector<int>& chosen,
                    const fs::path& folder, std::vector<ClassSource>& classes) {
  const std::vector<Setting> entries = root["classes"].items();
  const Setting file = scenario["demand"];
  bool replaced = false;
  for (int index = 0; index < size_of(classes); ++index) {
    const bool named = std::ranges::count(chosen, index) > 0;
    if (!named && (!chosen.empty() || (!entries.empty() && entries[index]["demand"]))) continue;
    const bool takes_matrix = named || entries.empty() || !has_own_demand(entries[index]);
    if (file) classes[index].demand.file = file.file(folder);
    if (takes_matrix) read_matrices(scenario, classes[index].demand);
    if (named) classes[index].share = 1;
    replaced = replaced || file || takes_matrix;
  }
  if (!replaced)
    scenario.fail("every class has its own trip table; say which to replace with 'class'");
}

void complete_classes(const Setting& root, const LinkSelector& selector, Network& network) {
  const std::vector<Setting> entries = root["classes"].items();
  if (network.in_money() && network.units_per_hour == 0) {
    root["network"].fail(
        "values of time are per hour, and this format does not say what unit its times are in; "
        "set network.time_unit to minute, hour or second");
  }
  const auto elastic =
      std::ranges::find_if(network.classes, [](auto& c) { return c.elasticity < 0; });
  if (elastic != network.classes.end() && std::ranges::any_of(network.pairs, &OdPair::elastic)) {
    const Setting common = root["network"]["elasticity"];
    (common ? common : entries[elastic - network.classes.begin()]["elasticity"])
        .fail("it cannot be combined with a no-travel option; remove one of the two");
  }
  if (const Setting currency = root["network"]["currency"])
    network.currency = printable(currency.name());
  for (int index = 0; index < size_of(entries); ++index) {
    const Setting cost = entries[index]["external_cost"];
    if (!cost || cost.number(0, kMostValue) == 0) continue;
    if (std::ranges::none_of(network.links, &Link::length))
      cost.fail(
          "it is for each unit of length, and no link has one; give the link file a column "
          "'length'");
    network.external_costs.resize(entries.size());
    network.external_costs[index] = cost.number();
  }
  bool has_bans = false;
  for (int index = 0; index < size_of(entries); ++index) {
    const Setting banned = entries[index]["banned"];
    if (banned.items().empty()) continue;
    std::vector<int>& links = network.classes[index].banned;
    std::ranges::copy(selector.select_any(banned), std::back_inserter(links));
    links = distinct(std::move(links));
    if (links.back() >= network.link_count()) banned.fail("a no-travel option cannot be banned");
    has_bans = true;
  }
  if (const auto stranded = has_bans ? stranded_by_bans(network) : std::nullopt)
    entries[stranded->user_class]["banned"].fail("this " + stranded->text);
}

Vector read_multipliers(const Setting& setting, const Network& network) {
  if (!setting) return {};
  if (!network.in_money()) setting.fail("this goes with classes, and the study has none");
  Vector multipliers;
  std::vector<std::string> names;
  for (const UserClass& users : network.classes) {
    multipliers.push_back(users.toll_multiplier);
    names.push_back(users.name);
  }
  setting.allow_keys(names);
  for (const auto& [name, value] : setting.entries()) {
    multipliers[std::ranges::find(names, name.text()) - names.begin()] = value.number(0, 1e6);
  }
  return multipliers;
}

}  // namespace tollsweep
