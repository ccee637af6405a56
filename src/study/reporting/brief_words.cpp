#include "tollsweep/study/reporting/brief_words.hpp"

#include <fmt/format.h>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/reporting/number_words.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

constexpr int kMostTold = 4;

// Such as "flow on link 4 of at most 800".
std::string words_for(const Network& network, const Requirement& each) {
  std::string whose;
  if (each.user_class != Requirement::kEveryone)
    whose = " for " + printable(network.classes[each.user_class].name);
  const std::vector<int> roads = roads_of(network, each.links);
  if (roads.size() == 1) whose = " on link " + printable(network.links[roads[0]].id);
  if (roads.size() > 1) whose = " over " + counted(size_of(roads), "link");
  if (each.period != Requirement::kAllDay)
    whose += " in " + printable(period_name(network, each.period));
  return fmt::format("{}{} of at {} {:.10g}", word_for(kMeasureWords, each.measure), whose,
                     each.is_floor ? "least" : "most", each.bound);
}

// Whether a higher toll on the link would make nobody pay more.
bool is_at_cap(const Network& network, const Tariff& tariff, int link, double toll) {
  const double length = tariff.per_length ? network.links[link].length : 1;
  return tariff.capped() && length > 0 && toll >= tariff.cap / length;
}

std::string targets_in_words(const Study& study, const Scheme& scheme, const Point& optimum) {
  const Network& network = study.network();
  std::vector<std::string> at_max, at_cap;
  const Vector& met = optimum.list("requirement_met");
  const Vector toll = in_force(network, scheme.tariff, optimum.design).over_all(arc_count(network));
  for (int i = 0; i < size_of(met); ++i) {
    if (met[i] != 0) continue;
    const int link = scheme.brief.requirements[i].links.front();
    std::string name = printable(arc_id(network, link));
    if (!network.periods.empty())
      name += " in " + printable(period_name(network, network.period_of(link)));
    (is_at_cap(network, scheme.tariff, link, toll[link]) ? at_cap : at_max)
        .push_back(std::move(name));
  }
  const int raised =
      size_of(roads_of(network, optimum.design.charged_part(scheme.search.min).arcs));
  std::string text =
      fmt::format("{} of {} {} a toll above {}.", raised, counted(size_of(scheme.arcs), "link"),
                  raised == 1 ? "needs" : "need", scheme.search.min);
  if (at_max.empty() && at_cap.empty()) return text + " All hold the target.";
  if (!optimum.converged()) return text;
  if (!at_cap.empty()) {
    text += fmt::format(" The cap of {} is too low to hold {} to the target: {}.",
                        scheme.tariff.cap, counted(size_of(at_cap), "link"), list_some(at_cap));
  }
  if (at_max.empty()) return text;
  return fmt::format(
      "{} No toll up to {}{} holds {} to the target: {}.", text, scheme.search.max,
      scheme.tariff.capped() ? fmt::format(", under the cap of {},", scheme.tariff.cap) : "",
      counted(size_of(at_max), "link"), list_some(at_max));
}

// To three digits, and never below it.
std::string rounded_up(double value) {
  const double unit = std::pow(10, std::floor(std::log10(value)) - 2);
  constexpr double kLeeway = 0.05;  // Of the last digit. The value itself errs on the high side.
  return rounded(std::ceil(value / unit - kLeeway) * unit);
}

std::string obstacles_in_words(const Scheme& scheme, const Point& optimum) {
  std::string text;
  if (optimum.get("at_max") > 0) {
    const double needed = optimum.get("needed_max");
    text =
        fmt::format(" {} toll is at its max of {}, and {}.", scheme.has_one_level() ? "The" : "A",
                    scheme.search.max,
                    std::isnan(needed) ? "a higher one comes nearer"
                                       : fmt::format("a max of {} would do", rounded_up(needed)));
  }
  if (optimum.get("held_by_cap") > 0)
    text += fmt::format(" The cap of {} stands in the way: a higher one comes nearer.",
                        scheme.tariff.cap);
  return text;
}

std::string requirements_in_words(const Study& study, const Scheme& scheme, const Point& optimum) {
  std::vector<std::string> failing, priced, forcing;
  const Vector& prices = optimum.list("requirement_price");
  const Vector& unbound_met = optimum.list("requirement_unbound_met");
  for (int i = 0; i < size_of(scheme.brief.requirements); ++i) {
    const std::string words = words_for(study.network(), scheme.brief.requirements[i]);
    if (optimum.list("requirement_met").at(i) == 0) {
      failing.push_back(
          fmt::format("{} (it has {:.6g})", words, optimum.list("requirement_value")[i]));
    } else if (!prices.empty() && prices[i] > 0) {
      priced.push_back(fmt::format("{} (tightening it costs {:.4g} a unit)", words, prices[i]));
    } else if (!unbound_met.empty() && unbound_met[i] == 0) {
      forcing.push_back(words);
    }
  }
  if (!failing.empty()) {
    return fmt::format(
        "No design that was found meets the requirements. This is the nearest, and fails {}.{}",
        list_some(failing, kMostTold), obstacles_in_words(scheme, optimum));
  }
  const double cost = optimum.get("requirements_cost");  // Earlier releases did not store it.
  if (cost == 0) return "It meets the requirements, and none binds.";
  std::string text = "It meets the requirements";
  if (!priced.empty()) text += ", and is held by " + list_some(priced, kMostTold);
  text += ".";
  if (priced.empty() && !forcing.empty())
    text += fmt::format(" This design is forced by {}.", list_some(forcing, kMostTold));
  if (std::isnan(cost)) return text;
  return fmt::format("{} The requirements cost {} of the benefit that could be had without them.",
                     text, in_words(cost));
}

}  // namespace

std::string brief_in_words(const Study& study, const Scheme& scheme, const Point& optimum) {
  if (scheme.brief.requirements.empty()) return {};
  std::string text = scheme.kind == TollKind::kTarget
                         ? targets_in_words(study, scheme, optimum)
                         : requirements_in_words(study, scheme, optimum);
  if (optimum.list("requirement_error").empty()) return text;
  return fmt::format(
      "{} With sampled travellers, a bound is met to within two standard errors, or {:g}% on "
      "links.",
      text, 100 * kCoarseLinkAllowance);
}

}  // namespace tollsweep
