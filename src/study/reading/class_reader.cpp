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

// Sets where a class's trips are, in one period or with none.
class TableReader {
 public:
  TableReader(const Setting& period, const fs::path& folder) : period_(period), folder_(folder) {}

  void set_file(const Setting& file, bool is_own, ClassSource& each) const {
    each.demand.file = filled(file).file(folder_);
    each.has_own_file = is_own || file.names_period();
  }

  // What `section` leaves unsaid stays as it is.
  void set_matrices(const Setting& section, bool is_own, ClassSource& each) const {
    DemandSource& demand = each.demand;
    if (const Setting matrix = section["matrix"]) {
      demand.matrices.clear();
      each.has_own_part = is_own || matrix.names_period();
    }
    for (const Setting& item : section["matrix"].items()) {
      const std::string name = filled(item).text();
      if (std::ranges::count(demand.matrices, name) > 0) item.fail("it is named twice");
      demand.matrices.push_back(name);
    }
    if (const Setting lookup = section["lookup"]) demand.lookup = lookup.text();
    if (period_["columns"]["trips"]) each.has_own_part = true;
  }

  // The study's own table, or the period's in its place.
  void set_common(const Setting& network, ClassSource& each) const {
    const Setting own = period_["demand"];
    set_file(own ? own : network.required("demand"), static_cast<bool>(own), each);
    set_matrices(network, false, each);
    set_matrices(period_, true, each);
  }

 private:
  Setting filled(const Setting& text) const {
    if (!period_ && text.names_period())
      text.fail("{period} stands for the name of each of the study's periods, and it has none");
    return period_ ? text.in_period(period_["name"].text()) : text;
  }

  const Setting& period_;
  const fs::path& folder_;
};

// `section` is the network's, or a class's.
void read_response(const Setting& section, const Setting& period, UserClass& users) {
  if (const Setting s = section["elasticity"]) users.elasticity = s.number(kLeastElasticity, 0);
  if (const Setting s = section["retiming"]) {
    users.retiming = s.number(0, kMostRetiming);
    if (users.retiming > 0 && !period)
      s.fail("this moves trips between periods, and the study has none");
  }
}

UserClass read_users(const Setting& entry, UserClass users) {
  users.name = entry.required("name").name();
  users.value_of_time = read_value_of_time(entry.required("value_of_time"));

  if (const Setting s = entry["pce"]) users.pce = s.positive(100);
  if (const Setting s = entry["toll_multiplier"]) users.toll_multiplier = s.number(0, 1e6);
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

std::vector<ClassSource> read_classes(const Setting& root, const Setting& period,
                                      const fs::path& folder) {
  const Setting network = root["network"];
  const TableReader tables(period, folder);
  ClassSource everyone{};
  read_response(network, period, everyone.users);
  const std::vector<Setting> entries = root["classes"].items();
  if (entries.empty()) {
    tables.set_common(network, everyone);
    return {everyone};
  }
  if (size_of(entries) > kMostClasses) root["classes"].fail("a study has at most 100 classes");
  std::vector<ClassSource> classes;
  for (const Setting& entry : entries) {
    entry.allow_keys({"name", "share", "demand", "matrix", "lookup", "value_of_time", "pce",
                      "toll_multiplier", "elasticity", "banned", "external_cost", "retiming"});
    ClassSource each{read_users(entry, everyone.users), {}};
    read_response(entry, period, each.users);
    for (const ClassSource& other : classes) {
      if (other.users.name != each.users.name) continue;
      entry["name"].fail("two classes are called '" + printable(each.users.name) + "'");
    }
    if (has_own_demand(entry)) {
      if (entry["share"]) entry["share"].fail("give a share, or the class's own demand, not both");
      if (entry["demand"]) {
        tables.set_file(entry["demand"], false, each);
      } else {
        tables.set_common(network, each);
      }
      tables.set_matrices(entry, false, each);
    } else {
      if (entry["lookup"]) entry["lookup"].fail("this goes with the class's own demand or matrix");
      if (const Setting share = entry["share"]) each.share = share.positive(1);
      tables.set_common(network, each);
    }
    classes.push_back(std::move(each));
  }
  check_shares(root, classes);
  return classes;
}

void replace_demand(const Setting& root, const Setting& scenario, const Setting& period,
                    bool is_own, const std::vector<int>& chosen, const fs::path& folder,
                    std::vector<ClassSource>& classes) {
  const std::vector<Setting> entries = root["classes"].items();
  const Setting file = scenario["demand"];
  const TableReader tables(period, folder);
  bool replaced = false;
  for (int index = 0; index < size_of(classes); ++index) {
    const bool named = std::ranges::count(chosen, index) > 0;
    if (!named && (!chosen.empty() || (!entries.empty() && entries[index]["demand"]))) continue;
    const bool takes_matrix = named || entries.empty() || !has_own_demand(entries[index]);
    if (file) tables.set_file(file, is_own, classes[index]);
    if (takes_matrix) tables.set_matrices(scenario, is_own, classes[index]);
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
