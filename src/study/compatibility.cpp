#include "tollsweep/study/compatibility.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "tollsweep/base/random.hpp"
#include "tollsweep/base/text.hpp"

namespace tollsweep {
namespace {

std::string network_change(const Network& was, const Network& now) {
  if (was.link_count() != now.link_count()) {
    return fmt::format("the network changed from {} to {} links", was.link_count(),
                       now.link_count());
  }
  const auto differing = std::ranges::mismatch(was.links, now.links).in2;
  if (differing != now.links.end()) {
    return fmt::format("the network changed at link {}", printable(differing->id));
  }
  if (was.node_ids != now.node_ids || was.through != now.through) {
    return "the network's nodes changed";
  }
  return {};
}

std::string demand_change(const Network& was, const Network& now) {
  if (was.pairs.size() != now.pairs.size()) {
    return fmt::format("the demand changed from {} to {} OD pairs", was.pairs.size(),
                       now.pairs.size());
  }
  const auto differing =
      std::ranges::mismatch(was.pairs, now.pairs, {}, encode<OdPair>, encode<OdPair>).in2;
  if (differing == now.pairs.end()) return {};
  return fmt::format("the demand changed from zone {} to {}",
                     printable(now.node_ids[differing->origin]),
                     printable(now.node_ids[differing->destination]));
}

std::uint64_t fingerprint(const Scheme& s) {
  return hash_of(s.kind, s.arcs, s.fixed_tolls, s.profile.fingerprint(), s.optimize, s.search.min,
                 s.search.max, s.search.points, s.starts, s.subset_search);
}

}  // namespace

std::vector<std::string> incompatible_changes(
    const Study& stored, const std::map<std::string, std::string>& stored_settings,
    const Study& current) {
  // Some settings default to values that follow the network, so its change is told alone.
  std::vector<std::string> changes = {network_change(stored.network(), current.network()),
                                      demand_change(stored.network(), current.network())};
  std::erase(changes, "");
  if (!changes.empty()) return changes;
  for (const auto& [key, value] : settings_of(current)) {
    const auto old = stored_settings.find(key);
    if (old != stored_settings.end() && old->second != value) {
      changes.push_back(fmt::format("{} changed from {} to {}", key, old->second, value));
    }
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

}  // namespace tollsweep
