#include "tollsweep/study/compatibility.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "tollsweep/base/random.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

// What differs between two links that a result can depend on; empty where nothing does.
std::string link_change(const Study& stored, const Network& current, int index,
                        bool lengths_count) {
  const Link& was = stored.network().links[index];
  const Link& now = current.links[index];
  if (was.id != now.id) return fmt::format("it was {}", printable(was.id));
  if (stored.network().node_ids[was.from] != current.node_ids[now.from] ||
      stored.network().node_ids[was.to] != current.node_ids[now.to]) {
    return "it has other ends";
  }
  if (!was.open() && !now.open()) return {};
  if (was.function != now.function) return "it has another delay function";
  constexpr std::pair<const char*, double Link::*> kFields[] = {
      {"free-flow time", &Link::free_flow_time},
      {"capacity", &Link::capacity},
      {"delay", &Link::delay},
      {"power", &Link::power},
      {"fixed cost", &Link::fixed_cost},
      {"toll", &Link::toll},
      {"preload", &Link::preload},
      {"shape", &Link::shape},
      {"length", &Link::length}};
  for (const auto& [name, member] : kFields) {
    if (was.*member == now.*member || (member == &Link::length && !lengths_count)) continue;
    return fmt::format("its {} was {:.10g} and is now read as {:.10g}", name, was.*member,
                       now.*member);
  }
  return {};
}

std::string network_change(const Study& stored, const Network& now) {
  const Network& was = stored.network();
  if (was.link_count() != now.link_count()) {
    return fmt::format("the network changed from {} to {} links", was.link_count(),
                       now.link_count());
  }
  const bool lengths_count =
      std::ranges::any_of(stored.schemes, &Tariff::per_length, &Scheme::tariff);
  std::string first;
  int others = -1;
  for (int index = 0; index < now.link_count(); ++index) {
    const std::string change = link_change(stored, now, index, lengths_count);
    if (!change.empty() && ++others == 0)
      first = fmt::format("{} ({})", printable(now.links[index].id), change);
  }
  if (others >= 0) {
    return fmt::format("the network changed at link {}{}", first,
                       others > 0 ? " and at " + counted(others, "other") : "");
  }
  if (was.node_ids != now.node_ids) return "the network's nodes changed";
  if (was.through != now.through) {
    return fmt::format(
        "the nodes that no route may pass through changed, from {} to {} (see "
        "network.through_zones)",
        std::ranges::count(was.through, 0), std::ranges::count(now.through, 0));
  }
  if (encode(was.classes) != encode(now.classes)) return "the classes or the elasticity changed";
  if (was.in_money() && was.units_per_hour != now.units_per_hour) return "the time unit changed";
  if (stored.objective.welfare && was.fixed_tolls != now.fixed_tolls) {
    return was.fixed_tolls.empty() ? "its welfare counts the tolls under network.toll_factor as a "
                                     "cost, and they are a transfer"
                                   : "the network's own tolls changed";
  }
  return {};
}

std::string demand_change(const Network& was, const Network& now) {
  if (was.pairs.size() != now.pairs.size()) {
    return fmt::format(
        "the demand changed from {} to {} OD pairs, and from {:.10g} to {:.10g} trips",
        was.pairs.size(), now.pairs.size(), total_trips(was), total_trips(now));
  }
  const auto differing =
      std::ranges::mismatch(was.pairs, now.pairs, {}, encode<OdPair>, encode<OdPair>).in2;
  if (differing == now.pairs.end())
    return was.no_travel_ids == now.no_travel_ids ? "" : "the no-travel ids changed";
  return fmt::format("the demand changed from zone {} to {}",
                     printable(now.node_ids[differing->origin]),
                     printable(now.node_ids[differing->destination]));
}

std::uint64_t fingerprint(const Scheme& s) {
  return hash_of(s.kind, s.arcs, s.fixed_tolls, s.profile.fingerprint(), s.optimize, s.search.min,
                 s.search.max, s.search.points, s.starts, s.subset_search, s.tariff.multipliers,
                 s.tariff.per_length);
}

}  // namespace

std::vector<std::string> incompatible_changes(const Study& stored, const Study& current) {
  // Some settings default to values that follow the network, so its change is told alone.
  std::vector<std::string> changes = {network_change(stored, current.network()),
                                      demand_change(stored.network(), current.network())};
  std::erase(changes, "");
  if (!changes.empty()) return changes;
  const auto stored_settings = settings_of(stored);
  for (const auto& [key, value] : settings_of(current)) {
    const std::string& old = stored_settings.at(key);
    const bool unused = (key == "model.quantiles" && !current.network().in_money()) ||
                        (key == "model.flow_error" && !current.model.trees());
    if (old != value && !unused)
      changes.push_back(fmt::format("{} changed from {} to {}", key, old, value));
  }
  const std::set<double> alphas(current.alphas.begin(), current.alphas.end());
  for (const double alpha : stored.alphas) {
    if (!alphas.contains(alpha)) changes.push_back(fmt::format("alpha {} was removed", alpha));
  }
  for (const Scheme& old : stored.schemes) {
    const auto now = std::ranges::find(current.schemes, old.id, &Scheme::id);
    const bool removed = now == current.schemes.end();
    // A higher count, or robust where it was off, only adds results.
    if (removed || fingerprint(*now) != fingerprint(old) || now->count < old.count ||
        (old.robust && !now->robust)) {
      changes.push_back(
          fmt::format("scheme '{}' {}", printable(old.name), removed ? "was removed" : "changed"));
    }
  }
  return changes;
}

std::uint64_t seal_of(const Study& study) {
  const Network& network = study.network();
  std::uint64_t seal =
      hash_of(encode(network.links), network.through, encode(network.classes), study.alphas);
  for (const OdPair& pair : network.pairs) {
    seal = hash_of(seal, pair.origin, pair.destination, pair.trips, pair.no_travel_cost,
                   pair.user_class);
  }
  if (study.objective.welfare && !network.fixed_tolls.empty())
    seal = hash_of(seal, network.fixed_tolls);
  for (const auto& [key, value] : settings_of(study)) seal = hash_of(seal, key, value);
  for (const Scheme& scheme : study.schemes) {
    seal = hash_of(seal, scheme.id, fingerprint(scheme), scheme.count, scheme.robust,
                   scheme.run_length);
  }
  return seal;
}

}  // namespace tollsweep
