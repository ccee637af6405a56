#include "tollsweep/study/reporting/brief_words.hpp"

#include <fmt/format.h>

#include "tollsweep/base/text.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {
namespace {

constexpr int kMostTold = 4;

// Such as "flow on link 4 of at most 800".
std::string words_for(const Network& network, const Requirement& each) {
  std::string whose;
  if (each.user_class != Requirement::kEveryone)
    whose = " for " + printable(network.classes[each.user_class].name);
  if (each.links.size() == 1) whose = " on link " + printable(network.links[each.links[0]].id);
  if (each.links.size() > 1) whose = " over " + counted(size_of(each.links), "link");
  return fmt::format("{}{} of at {} {:.10g}", word_for(kMeasureWords, each.measure), whose,
                     each.is_floor ? "least" : "most", each.bound);
}

std::string targets_in_words(const Study& study, const Scheme& scheme, const Point& optimum) {
  std::vector<std::string> failing;
  const Vector& met = optimum.list("requirement_met");
  for (int i = 0; i < size_of(met); ++i) {
    if (met[i] == 0) failing.push_back(printable(arc_id(study.network(), scheme.arcs[i])));
  }
  const auto raised = std::ranges::count_if(optimum.design.tolls,
                                            [&](double toll) { return toll > scheme.search.min; });
  std::string text =
      fmt::format("{} of {} {} a toll above {}.", raised, counted(size_of(met), "link"),
                  raised == 1 ? "needs" : "need", scheme.search.min);
  if (failing.empty()) return text + " All hold the target.";
  if (!optimum.converged()) return text;
  return fmt::format("{} No toll up to {} holds {} to the target: {}.", text, scheme.search.max,
                     counted(size_of(failing), "link"), list_some(failing));
}

std::string requirements_in_words(const Study& study, const Scheme& scheme, const Point& optimum) {
  std::vector<std::string> failing, binding;
  const Vector& prices = optimum.list("requirement_price");
  for (int i = 0; i < size_of(scheme.brief.requirements); ++i) {
    const std::string words = words_for(study.network(), scheme.brief.requirements[i]);
    if (optimum.list("requirement_met").at(i) == 0) {
      failing.push_back(
          fmt::format("{} (it has {:.6g})", words, optimum.list("requirement_value")[i]));
    } else if (!prices.empty() && prices[i] > 0) {
      binding.push_back(fmt::format("{} (tightening it costs {:.4g} a unit)", words, prices[i]));
    }
  }
  if (!failing.empty()) {
    return fmt::format(
        "No design that was found meets the requirements. This is the nearest, and fails {}.",
        list_some(failing, kMostTold));
  }
  if (binding.empty()) return "It meets the requirements, and none binds.";
  return fmt::format("It meets the requirements, and is held by {}.",
                     list_some(binding, kMostTold));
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
