#include "tollsweep/equilibrium/tariff.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"

namespace tollsweep {

std::vector<int> Tariff::charged_periods() const {
  std::vector<int> periods;
  for (int period = 0; period < size_of(schedule); ++period) {
    if (schedule[period] > 0) periods.push_back(period);
  }
  return periods;
}

// Later periods go first, since they read the entries of the first.
Vector tolls_in_force(const Network& network, const Tariff& tariff, Vector toll) {
  for (int link = network.link_count() - 1; !tariff.schedule.empty() && link >= 0; --link)
    toll[link] = tariff.schedule[network.period_of(link)] * toll[tariff.source_of(network, link)];
  return toll;
}

Vector through_schedule(const Network& network, const Tariff& tariff, Vector per_arc) {
  for (int link = 0; !tariff.schedule.empty() && link < network.link_count(); ++link) {
    const double own = std::exchange(per_arc[link], 0);
    per_arc[tariff.source_of(network, link)] += tariff.schedule[network.period_of(link)] * own;
  }
  return per_arc;
}

std::string objection_to(const Tariff& tariff, const Network& network, const std::vector<int>& arcs,
                         const Vector& tolls) {
  for (const int arc : arcs) {
    if (arc < network.link_count()) continue;
    if (!network.periods.empty())
      return fmt::format("'{}' is a no-travel option, and with periods only roads have tolls",
                         printable(arc_id(network, arc)));
    if (!tariff.sees_trips()) continue;
    return fmt::format("this charges trips, and '{}' is a no-travel option; leave it out",
                       printable(arc_id(network, arc)));
  }
  if (!tariff.per_trip) return {};
  std::map<int, Vector> by_period;
  for (int i = 0; i < std::min(size_of(arcs), size_of(tolls)); ++i)
    by_period[network.period_of(arcs[i])].push_back(tolls[i]);
  const std::size_t roads = roads_of(network, arcs).size();
  for (auto& [period, own] : by_period) {
    own.resize(roads);
    const auto differing = std::ranges::adjacent_find(own, std::not_equal_to());
    if (differing == own.end()) continue;
    return fmt::format(
        "a trip pays one level for all the links, and these have several, such as {} and {}; make "
        "them equal, or use a cap",
        differing[0], differing[1]);
  }
  return {};
}

std::string describe(const Tariff& tariff) {
  if (tariff.marginal) return "for each pce";
  std::string unit =
      tariff.per_length ? "per unit of length" : (tariff.per_trip ? "once a trip" : "");
  if (!tariff.capped()) return unit;
  return fmt::format("{}{}capped at {} a trip", unit, unit.empty() ? "" : ", ", tariff.cap);
}

}  // namespace tollsweep
