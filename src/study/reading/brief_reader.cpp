#include "study/reading/brief_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/reading/period_reader.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

constexpr double kMostAmount = 1e15;
constexpr int kMostRequirements = 100'000;

// The one key of `item` that names a measure, from the `first` on.
Measure measure_of(const Setting& item, Measure first, std::vector<std::string> other_keys) {
  const std::vector<std::string> words(kMeasureWords.begin() + static_cast<int>(first),
                                       kMeasureWords.end());
  other_keys.insert(other_keys.end(), words.begin(), words.end());
  item.allow_keys(other_keys);
  const auto is_given = [&](const std::string& word) { return static_cast<bool>(item[word]); };
  if (std::ranges::count_if(words, is_given) != 1) item.fail("give one of " + list_some(words));
  return static_cast<Measure>(static_cast<int>(first) +
                              (std::ranges::find_if(words, is_given) - words.begin()));
}

Setting key_of(const Setting& item, Measure measure) {
  return item[std::string(word_for(kMeasureWords, measure))];
}

void check_links(const Setting& key, Measure measure, const std::vector<int>& links,
                 const Network& network) {
  if (measure == Measure::kSpeed && network.units_per_hour == 0)
    key.fail("a speed is in lengths an hour; set network.time_unit");
  for (const int index : links) {
    if (index >= network.link_count()) key.fail("a no-travel option is not a road");
    const Link& link = network.links[index];
    if (measure == Measure::kSpeed && !(link.length > 0 && link.free_flow_time > 0))
      key.fail(
          fmt::format("link '{}' has no length or no time, and so no speed", printable(link.id)));
    if (measure == Measure::kVolumeCapacity && !(link.capacity > 0))
      key.fail(fmt::format("link '{}' has no capacity", printable(link.id)));
  }
}

int period_of(int link, const Network& network) {
  return network.periods.empty() ? Requirement::kAllDay : network.period_of(link);
}

std::vector<Requirement> read_target(const Setting& target, const Scheme& scheme,
                                     const Network& network) {
  const Measure measure = measure_of(target, Measure::kFlow, {});
  const double bound = key_of(target, measure).positive(kMostAmount);
  check_links(target, measure, scheme.arcs, network);
  std::vector<Requirement> targets;
  for (const int link : links_in(network, scheme.arcs, scheme.tariff.charged_periods()))
    targets.push_back({measure,
                       measure == Measure::kSpeed,
                       bound,
                       {link},
                       Requirement::kEveryone,
                       period_of(link, network)});
  return targets;
}

int read_class(const Setting& name, const Network& network) {
  const auto found = std::ranges::find(network.classes, name.text(), &UserClass::name);
  if (!network.in_money() || found == network.classes.end())
    name.fail(fmt::format("the study has no class called '{}'", printable(name.text())));
  return static_cast<int>(found - network.classes.begin());
}

void add_requirement(const Setting& item, const Network& network, const LinkSelector& selector,
                     std::vector<Requirement>& all) {
  Requirement common{measure_of(item, Measure::kRevenueChange, {"links", "class", "period"})};
  if (const Setting name = item["period"]) common.period = read_period(name, network);
  const Setting bounds = key_of(item, common.measure);
  if (!bounds.is_map() || bounds.entries().empty())
    bounds.fail("give a bound, as {min: 1} or {max: 1}");
  bounds.allow_keys({"min", "max"});
  if (const Setting name = item["class"]) {
    if (common.measure >= Measure::kTravelTime)
      name.fail("this goes with revenue_change or surplus_change");
    common.user_class = read_class(name, network);
  }
  std::vector<std::vector<int>> sets = {{}};
  if (common.is_on_links()) {
    sets[0] = selector.select(item.required("links"));
    check_links(item["links"], common.measure, sets[0], network);
    sets[0] = links_in(network, sets[0],
                       item["period"] ? std::vector{common.period} : std::vector<int>());
  } else if (item["links"]) {
    item["links"].fail("this goes with flow, volume_capacity or speed");
  }
  if (common.measure > Measure::kFlow) {
    const std::vector<int> links = std::move(sets[0]);
    sets.resize(links.size());
    for (int i = 0; i < size_of(links); ++i) sets[i] = {links[i]};
  }
  const double least = common.measure < Measure::kTravelTime ? -kMostAmount : 0;
  double floor = least;
  for (const bool is_floor : {true, false}) {
    const Setting bound = bounds[is_floor ? "min" : "max"];
    if (!bound) continue;
    floor = bound.number(floor, kMostAmount);
    for (const std::vector<int>& links : sets) {
      const int period =
          common.measure > Measure::kFlow ? period_of(links[0], network) : common.period;
      all.push_back({common.measure, is_floor, floor, links, common.user_class, period});
    }
  }
  if (size_of(all) > kMostRequirements)
    item.fail("a scheme has at most 100,000 requirements, counting each link's");
}

CollectionCost read_collection(const Setting& cost) {
  if (cost && !cost.is_map()) cost.fail("give per_link, per_payment or both, as {per_link: 400}");
  cost.allow_keys({"per_link", "per_payment"});
  CollectionCost collection;
  if (const Setting s = cost["per_link"]) collection.per_link = s.number(0, kMostAmount);
  if (const Setting s = cost["per_payment"]) collection.per_payment = s.number(0, kMostAmount);
  return collection;
}

}  // namespace

Brief read_brief(const Setting& entry, const Scheme& scheme, const Network& network,
                 const LinkSelector& selector) {
  const bool is_target = scheme.kind == TollKind::kTarget;
  Brief brief{.collection = read_collection(entry["collection_cost"])};
  const Setting require = entry["optimize"]["require"];
  if (is_target) {
    if (require) require.fail("target tolls leave nothing to choose; use toll: independent");
    brief.requirements = read_target(entry.required("target"), scheme, network);
  } else if (entry["target"]) {
    entry["target"].fail("this goes with toll: target");
  }
  for (const Setting& item : require.items())
    add_requirement(item, network, selector, brief.requirements);
  if (const Setting column = entry["group_by"]) {
    if (!is_target && scheme.kind != TollKind::kIndependent)
      column.fail("this goes with toll: target or independent");
    brief.groups = selector.groups_of(column, scheme.arcs);
  }
  if (scheme.robust && !(brief.requirements.empty() && brief.groups.empty())) {
    entry["optimize"]["robust"].fail(
        "a robust design would not keep to a target, requirements or groups; leave it out. With "
        "scenarios, `outcomes` says where the design of base still meets them");
  }
  if (scheme.kind == TollKind::kUniform && scheme.tariff.by_period)
    brief.groups.assign(scheme.arcs.size(), 0);
  return brief;
}

}  // namespace tollsweep
