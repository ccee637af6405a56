#include "study/reading/scenario_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "study/reading/class_reader.hpp"
#include "study/reading/period_reader.hpp"
#include "study/reading/scenario_values.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/fitted.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

TripTable table_of(Network network) {
  return {std::move(network.pairs), std::move(network.no_travel_ids), std::move(network.through),
          std::move(network.zone_ids)};
}

// Passes on those that the study's own files did not give.
void add_new(const std::vector<std::string>& found, const ScenarioSet& set,
             std::vector<std::string>& known) {
  for (const std::string& line : found) {
    if (std::ranges::count(known, line) == 0)
      known.push_back(fmt::format("in scenario '{}', {}", printable(set.name), line));
  }
}

class ScenarioReader {
 public:
  ScenarioReader(const Setting& root, const Study& study, const LinkSelector& selector,
                 const SelectionFiles* files)
      : root_(root), study_(study), selector_(selector), files_(files) {}

  Scenarios read() {
    std::vector<Setting> entries;
    for (const Setting& entry : root_["scenarios"].items()) {
      if (!entry.is_map())
        entry.fail(
            "give a name and the inputs that change, as in {name: growth, demand_scale: 1.2}");
      if (entry["fitted"] && files_ != nullptr && files_->reading->source.calibrates) continue;
      entries.push_back(entry);
      const std::string name = read_name(entry.required("name"));
      sets_.push_back(read_set(entry.called(name), name));
    }
    for (int index = 0; index < size_of(sets_); ++index)
      check_distinct(entries[index], sets_[index]);
    return {std::move(sets_), std::move(tables_)};
  }

 private:
  std::string read_name(const Setting& setting) {
    std::string name = setting.name();
    if (name == kBaseName) setting.fail("'base' is the study as written; choose another name");
    if (!names_.insert(name).second)
      setting.fail("two scenarios are called '" + printable(name) + "'");
    return name;
  }

  void check_distinct(const Setting& entry, const ScenarioSet& set) const {
    const std::size_t slash = set.name.rfind('/');
    if (slash == std::string::npos || !names_.contains(set.name.substr(0, slash)) ||
        !parse_number(set.name.substr(slash + 1)))
      return;
    entry["name"].fail(fmt::format("names like '{}' are for the scenarios of the set '{}'",
                                   printable(set.name), printable(set.name.substr(0, slash))));
  }

  ScenarioSet read_set(const Setting& entry, const std::string& name) {
    std::vector<std::string> keys = {"name",   "samples", "class",  "links",  "closed",
                                     "demand", "matrix",  "lookup", "period", "fitted"};
    keys.insert(keys.end(), kInputWords.begin(), kInputWords.end());
    entry.allow_keys(keys);
    if (entry.entries().size() == 1)
      entry.fail("it changes nothing; give an input, such as demand_scale: 1.2");
    ScenarioSet set{name};
    if (entry["fitted"]) read_fits(entry, set);
    read_values(entry, study_.model.seed, room_, set);
    room_ -= set.size;
    if (const Setting scale = entry["value_of_time_scale"]; scale && !network_.in_money())
      scale.fail("this goes with classes, and the study has none");
    if (entry["class"]) set.classes = read_chosen_classes(entry);
    if (entry["period"]) set.periods = read_chosen_periods(entry);
    if (const Setting links = entry["links"]) {
      if (!entry["capacity_scale"])
        links.fail("this goes with capacity_scale; to close links, use 'closed'");
      set.links = read_links(links);
    }
    if (const Setting closed = entry["closed"]) set.closed = read_links(closed);
    if (has_table(entry)) read_table(entry, set);
    if (set.table > 0 || !set.closed.empty()) check_routes(entry, set);
    check_elasticity(entry, set);
    const Vector& retiming = set.values_of(Input::kRetiming);
    if (!retiming.empty() && (network_.periods.empty() || std::ranges::max(retiming) > 0)) {
      check_retiming(entry["retiming"], without_values(set, {}), study_.model);
    } else if (set.table > 0 && retiming.empty() && has_retiming(network_)) {
      check_retiming(entry, without_values(set, {}), study_.model);
    }
    return set;
  }

  static bool has_table(const Setting& entry) {
    return entry["demand"] || entry["matrix"] || entry["lookup"];
  }

  void read_fits(const Setting& entry, ScenarioSet& set) const {
    const Setting folders = entry["fitted"];
    if (files_ == nullptr) folders.fail("this study reads no files");
    if (has_table(entry) || entry["samples"])
      folders.fail(
          "this has a scenario for each folder, on the study's own table; leave out samples, "
          "demand and matrix");
    if (folders.items().empty())
      folders.fail("it is empty; give the folders of a calibration's draws");
    Reading& reading = *files_->reading;
    const Adjustment own = reading.source.fitted.empty()
                               ? Adjustment()
                               : read_fitted(reading.source.fitted, network_, false, reading);
    for (const Setting& folder : folders.items())
      set.fits.push_back(
          in_place_of(own, read_fitted(folder.file(files_->folder), network_, false, reading)));
  }

  std::vector<int> read_chosen_classes(const Setting& entry) const {
    const Setting chosen = entry["class"];
    if (!network_.in_money()) chosen.fail("this goes with classes, and the study has none");
    if (!entry["demand_scale"] && !entry["value_of_time_scale"] && !entry["elasticity"] &&
        !entry["retiming"] && !has_table(entry))
      chosen.fail(
          "this goes with demand_scale, value_of_time_scale, elasticity, retiming, demand or "
          "matrix");
    const std::vector<std::string> names = class_names(network_);
    std::vector<int> classes;
    for (const Setting& item : chosen.items()) {
      const auto found = std::ranges::find(names, item.text());
      if (found == names.end()) {
        item.fail(fmt::format("unknown class '{}'; the study has: {}", printable(item.text()),
                              printable(list_some(names), 400)));
      }
      classes.push_back(static_cast<int>(found - names.begin()));
    }
    if (classes.empty()) chosen.fail("it is empty; give the name of a class");
    return distinct(std::move(classes));
  }

  std::vector<int> read_chosen_periods(const Setting& entry) const {
    std::vector<int> periods = read_period_list(entry["period"], network_);
    for (const char* key : {"value_of_time_scale", "elasticity", "retiming", "seed"}) {
      if (entry[key])
        entry[key].fail(
            "this holds for a traveller all day, and cannot be limited to a period; give it a "
            "scenario of its own");
    }
    if (!entry["demand_scale"] && !entry["capacity_scale"] && !entry["closed"] && !has_table(entry))
      entry["period"].fail("this goes with demand_scale, capacity_scale, closed, demand or matrix");
    return periods;
  }

  // A table for some periods is their own, unless they have shares of a daily one.
  void replace_tables(const Setting& entry, const Setting& key, const ScenarioSet& set,
                      NetworkSource& source) const {
    const std::vector<Setting> periods = root_["periods"].items();
    if (periods.empty())
      replace_demand(root_, entry, root_["periods"], false, set.classes, files_->folder,
                     source.classes);
    for (int period = 0; period < size_of(periods); ++period) {
      if (!set.periods.empty() && !std::ranges::binary_search(set.periods, period)) continue;
      PeriodSource& own = source.periods[period];
      replace_demand(root_, entry, periods[period], !set.periods.empty() && !own.share, set.classes,
                     files_->folder, own.classes);
      if (periods.size() > 1) require_own_trips(key, own);
    }
  }

  std::vector<int> read_links(const Setting& setting) const {
    std::vector<int> links = distinct(selector_.select_any(setting));
    if (links.back() >= network_.link_count()) setting.fail("a no-travel option is not a road");
    setting.spend(size_of(links) / 20.0);
    return links;
  }

  // The files are read just as they would be for a study that named this table.
  void read_table(const Setting& entry, ScenarioSet& set) {
    const Setting key = entry[entry["demand"] ? "demand" : entry["matrix"] ? "matrix" : "lookup"];
    if (files_ == nullptr) key.fail("this study reads no files");
    NetworkSource source = files_->reading->source;
    replace_tables(entry, key, set, source);
    if (entry["demand"]) set.demand = entry["demand"].text();
    for (const Setting& matrix : entry["matrix"].items())
      set.demand += (set.demand.empty() ? "" : " ") + matrix.text();
    Findings findings;
    Reading reading{source, findings};
    try {
      set.table = add_table(table_of(read_network(reading).network));
    } catch (const InputError& error) {
      key.fail(error.what());
    }
    Reading& whole = *files_->reading;
    whole.files.insert(whole.files.end(), reading.files.begin(), reading.files.end());
    add_new(findings.warnings, set, whole.findings.warnings);
    add_new(findings.assumptions, set, whole.findings.assumptions);
    check_tolled_options(key, tables_[set.table - 1]);
  }

  int add_table(TripTable table) {
    const auto [found, is_new] =
        table_by_hash_.emplace(hash_of(encode(table)), size_of(tables_) + 1);
    if (is_new) tables_.push_back(std::move(table));
    return found->second;
  }

  // A scheme knows a no-travel option by the place of its pair.
  void check_tolled_options(const Setting& key, const TripTable& table) const {
    for (const Scheme& scheme : study_.schemes) {
      for (const int arc : scheme.arcs) {
        const int pair = arc - network_.link_count();
        if (pair < 0 || (pair < size_of(table.no_travel_ids) &&
                         table.no_travel_ids[pair] == arc_id(network_, arc)))
          continue;
        key.fail(fmt::format(
            "scheme '{}' tolls the no-travel option '{}', so this table must have the study's OD "
            "pairs and no-travel ids",
            printable(scheme.name), printable(arc_id(network_, arc))));
      }
    }
  }

  void check_routes(const Setting& entry, ScenarioSet& set) {
    Network network = without_values(set, set.closed);
    if (const auto stranded = stranded_by_bans(network)) {
      const Setting cause = set.closed.empty() ? entry : entry["closed"];
      const std::string& users = network.classes[stranded->user_class].name;
      cause.fail(fmt::format("{}this {}",
                             users.empty() ? "" : "for the class '" + printable(users) + "', ",
                             stranded->text));
    }
    if (set.closed.empty() || files_ == nullptr) return;
    const std::optional<double> factor = files_->reading->source.no_travel_factor;
    if (!factor) return;
    keep_no_travel_factor(*factor, without_values(set, {}), network);
    set.table = add_table(table_of(std::move(network)));
  }

  Network without_values(const ScenarioSet& set, std::vector<int> closed) const {
    const ScenarioSet plain{
        .name = set.name, .closed = std::move(closed), .periods = set.periods, .table = set.table};
    return changed_network(network_, tables_, {0, &plain});
  }

  void check_elasticity(const Setting& entry, const ScenarioSet& set) const {
    const Vector& values = set.values_of(Input::kElasticity);
    const bool brought_in = !values.empty() && std::ranges::min(values) < 0;
    if (brought_in && study_.model.choice == ChoiceMethod::kMonteCarlo)
      entry["elasticity"].fail(
          "monte-carlo draws routes, and not the expected costs that elastic demand follows; use "
          "trees");
    if (!brought_in && set.table == 0) return;
    const Network first = changed_network(network_, tables_, {0, &set});
    const auto is_elastic = [](const UserClass& users) { return users.elasticity < 0; };
    if ((brought_in || std::ranges::any_of(first.classes, is_elastic)) &&
        std::ranges::any_of(first.pairs, &OdPair::elastic)) {
      (brought_in ? entry["elasticity"] : entry)
          .fail("elasticity cannot be combined with a no-travel option; remove one of the two");
    }
  }

  const Setting& root_;
  const Study& study_;
  const Network& network_ = study_.network();
  const LinkSelector& selector_;
  const SelectionFiles* files_;
  std::vector<ScenarioSet> sets_;
  std::vector<TripTable> tables_;
  std::map<std::uint64_t, int> table_by_hash_;
  std::set<std::string> names_;
  int room_ = kMostScenarios;
};

}  // namespace

Scenarios read_scenarios(const Setting& root, const Study& study, const LinkSelector& selector,
                         const SelectionFiles* files) {
  return ScenarioReader(root, study, selector, files).read();
}

}  // namespace tollsweep
