#include "tollsweep/study/reporting/caveats.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/graph.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/reporting/brief_words.hpp"
#include "tollsweep/study/reporting/number_words.hpp"
#include "tollsweep/study/reporting/period_words.hpp"

namespace tollsweep {
namespace {

// `times` is per pair. Those that retime have a way wherever one of their ring does.
void escape_by_retiming(const Network& network, Vector& times) {
  const Rings rings(network);
  rings.for_each_last(0, size_of(times), [&](int last) {
    if (network.classes[network.pairs[last].user_class].retiming == 0) return;
    rings.for_each_member(last,
                          [&](int pair) { times[last] = std::min(times[last], times[pair]); });
    rings.for_each_member(last, [&](int pair) { times[pair] = times[last]; });
  });
}

// The trips that have no way round the arcs, and from which revenue grows without end.
double captive_trips(const Network& network, const Tariff& tariff, std::vector<int> arcs) {
  if (tariff.capped()) return 0;
  std::erase_if(arcs, [&](int arc) {
    return arc >= network.link_count() || (tariff.per_length && network.links[arc].length == 0);
  });
  Vector times =
      free_flow_trip_times(network, in_force(network, tariff, Design::uniform(arcs, 1)).arcs);
  if (has_retiming(network)) escape_by_retiming(network, times);
  double trips = 0;
  for (int index = 0; index < size_of(times); ++index) {
    const OdPair& pair = network.pairs[index];
    const UserClass& users = network.classes[pair.user_class];
    const bool pays = tariff.multiplier_of(network, pair.user_class) > 0;
    if (times[index] == kInfinity && pays && !pair.elastic() && users.elasticity > -1)
      trips += pair.trips;
  }
  return trips;
}

std::string caveats_on_range(const Study& study, const Scheme& scheme, const Point& optimum) {
  if (!(optimum.get("at_max") > 0)) {
    const bool at_min =
        scheme.optimize && scheme.search.min > 0 && optimum.get("toll") == scheme.search.min;
    return at_min ? fmt::format("The toll is at its min of {}, so a lower one may do better.",
                                scheme.search.min)
                  : "";
  }
  if (optimum.get("feasible") == 0) return "";  // The words on its requirements name the max.
  const std::vector<int> arcs = arcs_at_max(scheme, optimum.design);
  const std::string which =
      scheme.tariff.by_period
          ? "In " + periods_in_words(study.network(), arcs) + ", a toll is at the"
      : scheme.has_one_level() || optimum.design.arcs.size() == 1
          ? "The toll is at its"
          : fmt::format("{} of the tolls {} at the", arcs.size(), arcs.size() == 1 ? "is" : "are");
  const std::string text =
      fmt::format("{} max of {}, and the benefit still rises there.", which, scheme.search.max);
  const bool rewards_revenue = !study.objective.welfare && study.objective.mu > 0;
  const double captive = rewards_revenue ? captive_trips(study.network(), scheme.tariff, arcs) : 0;
  if (captive == 0) return text + " Raise optimize.max to find the optimum.";
  return text +
         fmt::format(
             " No max would be enough: {:.6g} trips cannot escape the toll, and the mu objective "
             "only rewards charging them more. objective: welfare counts what they lose.",
             captive);
}

}  // namespace

std::vector<int> arcs_at_max(const Scheme& scheme, const Design& design) {
  std::vector<int> arcs;
  for (int i = 0; scheme.optimize && i < size_of(design.arcs); ++i) {
    if (design.tolls[i] == scheme.search.max) arcs.push_back(design.arcs[i]);
  }
  return arcs;
}

bool is_uncertain(const Point& point) {
  constexpr double kErrorsToTell = 2;
  return std::abs(point.get("benefit")) < kErrorsToTell * point.get("benefit_error");
}

std::string caveats_on(const Study& study, const Scheme& scheme, const Point& optimum) {
  std::string text = brief_in_words(study, scheme, optimum);
  append_sentence(caveats_on_range(study, scheme, optimum), text);
  if (optimum.get("only_sorts") > 0) {
    append_sentence(
        "So small a charge gains only by sorting the classes between equally good routes, which "
        "travellers who misjudge times would not do. Try an alpha above 0.",
        text);
  }
  if (const double other = optimum.get("other_revenue_change"); !std::isnan(other)) {
    append_sentence(
        fmt::format("Other tolls gain as much and raise {}, so the revenue is one of many.",
                    rounded(other)),
        text);
  }
  if (const double rival = optimum.get("rival_benefit"); !std::isnan(rival)) {
    append_sentence(
        fmt::format("A rival design did NOT converge, and may gain up to {}.", rounded(rival)),
        text);
  }
  return text;
}

}  // namespace tollsweep
