#include "tollsweep/study/compatibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "tollsweep/base/random.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

constexpr std::pair<const char*, double Link::*> kLinkFields[] = {
    {"free-flow time", &Link::free_flow_time},
    {"capacity", &Link::capacity},
    {"delay", &Link::delay},
    {"power", &Link::power},
    {"fixed cost", &Link::fixed_cost},
    {"toll", &Link::toll},
    {"preload", &Link::preload},
    {"shape", &Link::shape}};

std::uint64_t hash_of_link(const Network& network, int index) {
  const Link& link = network.links[index];
  std::uint64_t hash =
      hash_of(link.id, network.node_ids[link.from], network.node_ids[link.to], link.open());
  if (!link.open()) return hash;
  for (const auto& [name, member] : kLinkFields) hash_into(hash, link.*member + 0.0);
  return hash_of(hash, link.function);
}

std::string link_change(const Link& was, const Link& now) {
  if (was.id != now.id) return fmt::format("it was {}", printable(was.id));
  if (was.function != now.function) return "it has another delay function";
  for (const auto& [name, member] : kLinkFields) {
    if (was.*member == now.*member) continue;
    return fmt::format("its {} was {:.10g} and is now read as {:.10g}", name, was.*member,
                       now.*member);
  }
  return "it has other ends";
}

std::string links_change(const Network& was, const Network& now) {
  if (was.link_count() != now.link_count()) {
    return fmt::format("the network changed from {} to {} links", was.link_count(),
                       now.link_count());
  }
  std::vector<int> changed;
  for (int index = 0; index < now.link_count(); ++index) {
    if (hash_of_link(was, index) != hash_of_link(now, index)) changed.push_back(index);
  }
  const Link& first = now.links[changed.at(0)];
  return fmt::format("the network changed at link {} ({}){}", printable(first.id),
                     link_change(was.links[changed[0]], first),
                     changed.size() > 1 ? " and at " + counted(size_of(changed) - 1, "other") : "");
}

std::string through_change(const Network& was, const Network& now) {
  return fmt::format(
      "the nodes that no route may pass through changed, from {} to {} (see network.through_zones)",
      std::ranges::count(was.through, 0), std::ranges::count(now.through, 0));
}

std::string fixed_tolls_change(const Network& was, const Network& /*now*/) {
  return was.fixed_tolls.empty() ? "its welfare counts the tolls under network.toll_factor as a "
                                   "cost, and they are a transfer"
                                 : "the network's own tolls changed";
}

std::uint64_t hash_with_pairs(std::uint64_t hash, const Network& network) {
  for (const OdPair& pair : network.pairs) {
    hash = hash_of(hash, pair.origin, pair.destination, pair.trips, pair.no_travel_cost,
                   pair.user_class);
    if (pair.period > 0) hash_into(hash, pair.period);
  }
  return hash;
}

std::string demand_change(const Network& was, const Network& now) {
  if (was.pairs.size() != now.pairs.size()) {
    return fmt::format(
        "the demand changed from {} to {} OD pairs, and from {:.10g} to {:.10g} trips",
        was.pairs.size(), now.pairs.size(), total_trips(was), total_trips(now));
  }
  const auto differing =
      std::ranges::mismatch(was.pairs, now.pairs, {}, encode<OdPair>, encode<OdPair>).in2;
  return fmt::format("the demand changed from zone {} to {}",
                     printable(now.node_ids[differing->origin]),
                     printable(now.node_ids[differing->destination]));
}

std::uint64_t hash_of_external_costs(const Network& network) {
  std::uint64_t hash = hash_of(network.external_costs);
  for (int link = 0; !network.external_costs.empty() && link < network.link_count(); ++link)
    hash_into(hash, network.links[link].length);
  return hash;
}

// Draws may be added.
std::uint64_t hash_of_calibration(const Study& study) {
  if (!study.calibrates()) return 0;
  const Calibration& own = study.calibration;
  return hash_of(encode(study.network().counts), own.demand, own.free_flow_time, own.capacity,
                 own.group_of, own.doubts, own.folds);
}

std::string calibration_change(const Network& was, const Network& now) {
  return encode(was.counts) == encode(now.counts) ? "the section 'calibrate' changed"
                                                  : "the counts changed";
}

// One thing about a network that results depend on. A change in it is told by `explain`, if it has
// that, and otherwise by its name.
struct Aspect {
  std::uint64_t hash;
  const char* name;
  std::string (*explain)(const Network& was, const Network& now) = nullptr;
  bool follows_objective = false;  // A change of objective is told among the settings instead.
  bool sealed = true;  // Not where it is absent, so that stores from before it keep their seals.
};

// These three, and the ids of the scenarios, are all that a stored result depends on. The seal and
// the comparison both follow them.
struct Description {
  std::vector<Aspect> network;
  std::map<std::string, std::string> settings;
  std::map<std::uint64_t, std::uint64_t> schemes;  // By id.
};

std::uint64_t fingerprint(const Scheme& s) {
  return hash_of(s.kind, s.arcs, s.fixed_tolls, s.profile.fingerprint(), s.optimize, s.search.min,
                 s.search.max, s.search.points, s.starts, s.subset_search, s.tariff.multipliers,
                 s.tariff.per_length);
}

Description description_of(const Study& study) {
  const Network& network = study.network();
  std::uint64_t links = 0;
  for (int index = 0; index < network.link_count(); ++index)
    hash_into(links, hash_of_link(network, index));
  Description description{
      {{hash_of(encode(network.periods)), "the periods", nullptr, false, !network.periods.empty()},
       {links, "the links", links_change},
       {hash_of(network.node_ids), "the network's nodes"},
       {hash_of(network.through), "the centroids", through_change},
       {hash_of(lasting_code(network.classes)),
        network.periods.empty() ? "the classes or the elasticity"
                                : "the classes, the elasticity or the retiming"},
       {hash_of(network.in_money() ? network.units_per_hour : 0.0), "the time unit"},
       {hash_of(study.objective.welfare ? network.fixed_tolls : Vector()), "the tolls",
        fixed_tolls_change, true},
       {hash_with_pairs(0, network), "the demand", demand_change},
       {hash_of(network.no_travel_ids), "the no-travel ids"},
       {hash_of(encode(network.turns)), "the turn rules", nullptr, false, !network.turns.empty()},
       {hash_of_external_costs(network), "the external costs or the links' lengths", nullptr, false,
        !network.external_costs.empty()},
       {hash_of_calibration(study), "the calibration", calibration_change, false,
        study.calibrates()}},
      settings_of(study),
      {}};
  if (!network.in_money()) description.settings.erase("model.quantiles");
  if (!study.model.trees()) description.settings.erase("model.flow_error");
  for (const Scheme& scheme : study.schemes) {
    std::uint64_t& hash = description.schemes[scheme.id] = fingerprint(scheme);
    if (scheme.tariff.sees_trips()) hash = hash_of(hash, scheme.tariff.per_trip, scheme.tariff.cap);
    if (!scheme.tariff.schedule.empty())
      hash = hash_of(hash, scheme.tariff.schedule, scheme.tariff.by_period);
    if (scheme.seeks_area()) hash_into(hash, lasting_code(scheme.area));
    if (!scheme.brief.empty()) hash_into(hash, lasting_code(scheme.brief));
    for (const Requirement& each : scheme.brief.requirements) {
      if (each.measure == Measure::kSpeed)
        hash_into(hash, network.units_per_hour * network.links[each.links.front()].length);
    }
    for (const int arc : scheme.arcs) {
      if (scheme.tariff.per_length && arc < network.link_count())
        hash_into(hash, network.links[arc].length);
    }
  }
  return description;
}

// Folds in what a resume may add to.
std::uint64_t with_extent(std::uint64_t seal, const Study& study, auto hash_of_scheme) {
  for (const Scheme& scheme : study.schemes) {
    seal = hash_of(seal, scheme.id, hash_of_scheme(scheme), scheme.count, scheme.robust,
                   scheme.run_length);
  }
  return seal;
}

// Release 0.2.0 took the default step of differences from all the open links.
double first_difference_step(const Study& study) {
  double squares = 0;
  int open = 0;
  for (const Link& link : study.network().links) {
    if (!link.open()) continue;
    squares += link.free_flow_time * link.free_flow_time;
    ++open;
  }
  const double time = squares > 0 ? std::sqrt(squares / open) : 1;
  return difference_share(study.model) * (time * mean_value_of_time(study.network()));
}

}  // namespace

std::vector<std::string> incompatible_changes(const Study& stored, const Study& current) {
  if (stored.calibrates() != current.calibrates())
    return {stored.calibrates() ? "it is the store of a calibration"
                                : "it is not the store of a calibration"};
  const Description was = description_of(stored);
  const Description now = description_of(current);
  std::vector<std::string> changes;
  for (int index = 0; index < size_of(now.network); ++index) {
    const auto [hash, name, explain, follows_objective, sealed] = now.network[index];
    const bool of_objective =
        follows_objective && stored.objective.welfare != current.objective.welfare;
    if (hash == was.network[index].hash || of_objective) continue;
    changes.push_back(explain != nullptr ? explain(stored.network(), current.network())
                                         : name + std::string(" changed"));
    if (index == 0) break;  // The links and the demand follow the periods.
  }
  // Some settings default to values that follow the network, so its change is told alone.
  if (!changes.empty()) return changes;
  for (const auto& [key, value] : now.settings) {
    const auto old = was.settings.find(key);
    if (old != was.settings.end() && old->second != value)
      changes.push_back(fmt::format("{} changed from {} to {}", key, old->second, value));
  }
  const std::set<double> alphas(current.alphas.begin(), current.alphas.end());
  for (const double alpha : stored.alphas) {
    if (!alphas.contains(alpha)) changes.push_back(fmt::format("alpha {} was removed", alpha));
  }
  for (const Scheme& old : stored.schemes) {
    const auto own = std::ranges::find(current.schemes, old.id, &Scheme::id);
    const bool removed = own == current.schemes.end();
    // A higher count, or robust where it was off, only adds results.
    if (removed || now.schemes.at(old.id) != was.schemes.at(old.id) || own->count < old.count ||
        (old.robust && !own->robust)) {
      const char* lengths = old.tariff.per_length ? ", or the lengths of its links did" : "";
      changes.push_back(fmt::format("scheme '{}' {}{}", printable(old.name),
                                    removed ? "was removed" : "changed", removed ? "" : lengths));
    }
  }
  for (const ScenarioSet& set : stored.scenarios.sets()) {
    const std::vector<Scenario> members = stored.scenarios.of(set);
    const auto lost = std::ranges::find_if(
        members, [&](const Scenario& old) { return !current.scenarios.find(old.id); });
    if (lost != members.end())
      changes.push_back(
          fmt::format("scenario '{}' changed or was removed", printable(lost->name())));
  }
  return changes;
}

std::uint64_t seal_of(const Study& study) {
  const Description description = description_of(study);
  std::uint64_t seal = hash_of(study.alphas);
  for (const Aspect& aspect : description.network) {
    if (aspect.sealed) hash_into(seal, aspect.hash);
  }
  for (const auto& [key, value] : description.settings) seal = hash_of(seal, key, value);
  for (const ScenarioSet& set : study.scenarios.sets()) hash_into(seal, set.fingerprint);
  return with_extent(seal, study,
                     [&](const Scheme& scheme) { return description.schemes.at(scheme.id); });
}

std::vector<std::uint64_t> first_seals_of(const Study& study) {
  const Network& network = study.network();
  if ((study.objective.welfare && !network.fixed_tolls.empty()) || study.scenarios.size() > 1 ||
      has_rules_or_costs(study) || !network.periods.empty() || study.calibrates())
    return {};
  const std::uint64_t roads = hash_with_pairs(
      hash_of(encode(network.links), network.through, lasting_code(network.classes), study.alphas),
      network);
  std::map<std::string, std::string> settings = settings_of(study);
  settings["model.quantiles"] = std::to_string(study.model.quantiles);
  std::vector<std::uint64_t> seals;
  for (const double step : {study.difference_step, first_difference_step(study)}) {
    settings["model.difference_step"] = fmt::format("{}", step);
    std::uint64_t seal = roads;
    for (const auto& [key, value] : settings) seal = hash_of(seal, key, value);
    seals.push_back(with_extent(seal, study, fingerprint));
  }
  return seals;
}

}  // namespace tollsweep
