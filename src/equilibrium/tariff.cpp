#include "tollsweep/equilibrium/tariff.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"

namespace tollsweep {

std::string objection_to(const Tariff& tariff, const Network& network, const std::vector<int>& arcs,
                         const Vector& tolls) {
  for (const int arc : arcs) {
    if (arc < network.link_count() || !tariff.sees_trips()) continue;
    return fmt::format("this charges trips, and '{}' is a no-travel option; leave it out",
                       printable(arc_id(network, arc)));
  }
  const auto differing = std::ranges::adjacent_find(tolls, std::not_equal_to());
  if (!tariff.per_trip || differing == tolls.end()) return {};
  return fmt::format(
      "a trip pays one level for all the links, and these have several, such as {} and {}; make "
      "them equal, or use a cap",
      differing[0], differing[1]);
}

std::string describe(const Tariff& tariff) {
  std::string unit =
      tariff.per_length ? "per unit of length" : (tariff.per_trip ? "once a trip" : "");
  if (!tariff.capped()) return unit;
  return fmt::format("{}{}capped at {} a trip", unit, unit.empty() ? "" : ", ", tariff.cap);
}

}  // namespace tollsweep
