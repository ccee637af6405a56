#include "study/reading/period_reader.hpp"

#include <algorithm>
#include <cmath>

#include "study/reading/class_reader.hpp"
#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/lists.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/input/network_files.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {
namespace {

constexpr int kMostPeriods = 288;  // Of five minutes.
constexpr double kHoursInDay = 24;
constexpr double kMostHours = 7 * kHoursInDay;
constexpr double kMostFactor = 1e6;

PeriodSource read_own_keys(const Setting& entry) {
  entry.allow_keys({"name", "hours", "capacity_hours", "group", "share", "demand", "matrix",
                    "lookup", "columns", "closed"});
  PeriodSource own{{entry["name"].text(), entry.required("hours").positive(kMostHours)}, {}};
  const Setting capacity = entry["capacity_hours"];
  own.period.capacity_hours = capacity ? capacity.positive(kMostHours) : own.period.hours;
  if (const Setting group = entry["group"]) own.period.group = group.name();
  if (const Setting share = entry["share"]) own.share = share.positive(1);
  for (const auto& [ours, theirs] : entry["columns"].entries())
    own.columns[ours.text()] = theirs.text();
  return own;
}

std::filesystem::path counts_of(const Setting& counts, const Setting& period,
                                const std::filesystem::path& folder) {
  if (!counts || !(counts.names_period() || period["columns"]["count"])) return {};
  return counts.in_period(period["name"].text()).file(folder);
}

void check_period_shares(const Setting& section, const std::vector<PeriodSource>& periods) {
  double total = 0;
  std::vector<std::string> shares;
  for (const PeriodSource& each : periods) {
    if (!each.share) continue;
    total += *each.share;
    shares.push_back(fmt::format("'{}' {}", printable(each.period.name), *each.share));
  }
  if (shares.empty() || std::abs(total - 1) <= 1e-6) return;
  section.fail(fmt::format("the shares of the daily table sum to {:.10g}, and must sum to 1: {}",
                           total, list_some(shares, 12)));
}

}  // namespace

std::vector<PeriodSource> read_periods(const Setting& root, const std::filesystem::path& folder) {
  const Setting section = root["periods"];
  const std::vector<Setting> entries = section.items();
  if (section && entries.empty())
    section.fail("it is empty; give periods such as {name: am, hours: 2}");
  if (size_of(entries) > kMostPeriods)
    section.fail(fmt::format("a study has at most {} periods", kMostPeriods));
  std::vector<PeriodSource> periods;
  for (const Setting& entry : entries) {
    if (!entry.is_map()) entry.fail("give a name and the hours, as in {name: am, hours: 2}");
    const std::string name = entry.required("name").name();
    if (name.empty()) entry["name"].fail("it is blank; give the period a name");
    if (std::ranges::any_of(periods,
                            [&](const PeriodSource& other) { return other.period.name == name; }))
      entry["name"].fail("two periods are called '" + printable(name) + "'");
    PeriodSource& own = periods.emplace_back(read_own_keys(entry.called(name)));
    try {
      own.classes = read_classes(root, entry, folder);
      own.counts = counts_of(root["network"]["counts"], entry, folder);
    } catch (const InputError& error) {
      throw InputError("{} (in period '{}')", error.what(), printable(name));
    }
    if (own.share && std::ranges::none_of(own.classes, &ClassSource::is_daily))
      entry.called(name)["share"].fail(
          "this period has trip tables of its own; give those, or a share of a daily one, not "
          "both");
    if (entries.size() > 1) require_own_trips(entry.called(name), own);
    if (own.counts.empty() != periods.front().counts.empty())
      entry.called(name).fail("map the column 'count' in every period, or in none");
  }
  check_period_shares(section, periods);
  return periods;
}

void require_own_trips(const Setting& key, const PeriodSource& period) {
  const auto daily = std::ranges::find_if(period.classes, &ClassSource::is_daily);
  if (period.share || daily == period.classes.end()) return;
  const std::string& users = daily->users.name;
  key.fail(fmt::format(
      "the period '{}' has no trips of its own{}. Put {{period}} in the name of the table or "
      "matrix, or give the period its own demand or matrix, or its share of a daily table",
      printable(period.period.name),
      users.empty() ? "" : " for the class '" + printable(users) + "'"));
}

void complete_periods(const Setting& root, const LinkSelector& selector,
                      const NetworkSource& source, Network& network) {
  const std::vector<Setting> entries = root["periods"].items();
  if (std::ranges::none_of(entries,
                           [](const Setting& entry) { return !entry["closed"].items().empty(); }))
    return;
  const std::optional<Network> before =
      source.no_travel_factor ? std::optional(network) : std::nullopt;
  std::vector<int> shut;  // All are chosen first, since a selection takes only open roads.
  for (int period = 0; period < size_of(entries); ++period) {
    const Setting closed = entries[period].called(network.periods[period].name)["closed"];
    if (closed.items().empty()) continue;
    for (const int road : selector.select_any(closed)) {
      if (road >= network.link_count()) closed.fail("a no-travel option is not a road");
      shut.push_back(network.link_in(period, road));
    }
  }
  for (const int link : shut) network.links[link].free_flow_time = kInfinity;
  if (const auto stranded = stranded_by_bans(network))
    entries[stranded->period].called(network.periods[stranded->period].name)["closed"].fail(
        "this " + stranded->text);
  if (before && source.no_travel_factor)
    keep_no_travel_factor(*source.no_travel_factor, *before, network);
}

void check_retiming(const Setting& key, const Network& network, const ModelOptions& model) {
  if (network.periods.empty()) key.fail("this moves trips between periods, and the study has none");
  if (network.units_per_hour == 0)
    key.fail(
        "retiming is per minute, and this format does not say what unit its times are in; set "
        "network.time_unit to minute, hour or second");
  if (std::ranges::any_of(network.pairs, &OdPair::elastic))
    key.fail(
        "retiming cannot be combined with a no-travel option, whose cost is not that of a period; "
        "use elasticity in its place");
  if (model.choice == ChoiceMethod::kMonteCarlo)
    key.fail(
        "monte-carlo draws routes, and not the expected costs that retiming follows; use trees");
}

void check_day(const Setting& root, const SelectionFiles* files, const Study& study,
               Findings& findings) {
  const Network& network = study.network();
  if (network.periods.empty()) return;
  if (has_retiming(network))
    check_retiming(root["network"]["retiming"] ? root["network"]["retiming"] : root["classes"],
                   network, study.model);
  const auto brings_retiming = [](const ScenarioSet& set) {
    return sum(set.values_of(Input::kRetiming)) > 0;
  };
  if (has_retiming(network) || std::ranges::any_of(study.scenarios.sets(), brings_retiming)) {
    for (const Setting& scheme : root["schemes"].items()) {
      for (const Setting& item : scheme["optimize"]["require"].items()) {
        if (item["surplus_change"] && item["period"])
          item["period"].fail(
              "with retiming, travellers choose among the periods, so their surplus is that of the "
              "day; leave the period out");
      }
    }
  }
  double hours = 0;
  for (const Period& period : network.periods) hours += period.hours;
  if (hours > kHoursInDay * (1 + 1e-3))
    findings.warnings.push_back(
        fmt::format("the periods last {:.6g} hours in all, which is more than a day", hours));
  const double scale = files == nullptr ? 1 : files->reading->source.capacity_scale.value_or(1);
  if (scale > 1) {
    findings.warnings.push_back(
        fmt::format("network.capacity_scale multiplies the capacities by {}, and each period by "
                    "its hours besides; if it stood for the hours of one period, remove it",
                    scale));
  }
}

int read_period(const Setting& name, const Network& network) {
  if (network.periods.empty())
    name.fail(fmt::format("unknown period '{}'; the study has no periods", printable(name.text())));
  if (const auto found = find_period(network, name.text())) return *found;
  name.fail(fmt::format("unknown period '{}'; the study has: {}", printable(name.text()),
                        listed_periods(network)));
}

std::vector<int> read_period_list(const Setting& names, const Network& network) {
  std::vector<int> periods;
  for (const Setting& name : names.items()) periods.push_back(read_period(name, network));
  if (periods.empty()) names.fail("it is empty; give the name of a period");
  return distinct(std::move(periods));
}

void read_schedule(const Setting& entry, const Network& network, Scheme& scheme) {
  Tariff& tariff = scheme.tariff;
  const Setting charged = entry["periods"];
  tariff.schedule.assign(network.periods.size(), charged ? 0 : 1);
  if (charged.is_map()) {
    for (const auto& [name, factor] : charged.entries()) {
      const int period = read_period(name, network);
      tariff.schedule[period] = factor.number(0, kMostFactor);
    }
    if (tariff.charged_periods().empty())
      charged.fail("this charges no period; give one a multiplier above 0");
  } else if (charged) {
    for (const int period : read_period_list(charged, network)) tariff.schedule[period] = 1;
  }
  const Setting apart = entry["by_period"];
  if (!apart || !apart.boolean()) return;
  if (network.periods.empty()) apart.fail("this goes with periods, and the study has none");
  if (scheme.kind == TollKind::kFixed)
    apart.fail("fixed tolls leave no level to set; give `periods` a multiplier for each");
  if (scheme.profile.size() > 0)
    apart.fail(
        "a profile follows one toll level, and this gives each period its own; put the profile in "
        "another scheme");
  tariff.by_period = tariff.charged_periods().size() > 1;
}

}  // namespace tollsweep
