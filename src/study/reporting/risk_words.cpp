#include "tollsweep/study/reporting/risk_words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reporting/caveats.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/number_words.hpp"
#include "tollsweep/study/reporting/reported_points.hpp"

namespace tollsweep {
namespace {

constexpr double kLeastExplained = 0.7;  // Below this, a fit's shares are not worth telling.
constexpr int kFewSamples = 32;          // With fewer, P10 and P90 each rest on two or three.

// Only none and all are 0% and 100%.
std::string percent(double share) {
  if (share > 0 && share < 0.005) return "under 1%";
  return share < 1 && share >= 0.995 ? "over 99%" : fmt::format("{:.0f}%", 100 * share);
}

std::string range_of(const Risk& risk, Column column) {
  const auto [least, most] = risk.ends_of(column);
  const std::string low = rounded(least);
  const std::string high = rounded(most);
  return low == high ? low : low + " to " + high + (risk.set->sampled() ? " (P10 to P90)" : "");
}

std::string opening(const Study& study, const Scheme& scheme, const Point& kept) {
  const Design& design = kept.design;
  std::string where;
  if (scheme.link_set_count() > 1 && !design.arcs.empty()) {
    where =
        fmt::format(" on link{} {}", roads_of(study.network(), design.arcs).size() > 1 ? "s" : "",
                    printable(study.label(design.arcs)));
  }

  if (const double level = kept.get("toll"); !std::isnan(level))
    return fmt::format("Kept at {}{}, the toll gains", rounded(level), where);
  return fmt::format("Kept as {}{}, the tolls gain", scheme.optimize ? "in base" : "given", where);
}

std::string losses(const Risk& risk) {
  const auto count = risk.losses();
  if (risk.set->size == 1) return count > 0 ? ", which is a loss" : "";
  return fmt::format(", with a loss in {} of the {}", count == 0 ? "none" : std::to_string(count),
                     counted(size_of(risk.points), risk.set->sampled() ? "sample" : "scenario"));
}

std::string main_cause(const Risk& kept) {
  const std::vector<Input> inputs = kept.set->varying_inputs();
  const std::optional<Influence> influence = kept.influence_on("benefit");
  if (inputs.size() < 2 || !influence) return "";
  if (!(influence->explained >= kLeastExplained))
    return "; these samples cannot tell which input matters most";
  const auto most = std::ranges::max_element(influence->shares);
  return fmt::format("; {} explains {} of the spread",
                     word_for(kInputWords, inputs[most - influence->shares.begin()]),
                     percent(*most));
}

// Such as "400 on average" for samples, and "up to 900" for a grid.
std::string regret_of(const Risk& risk) {
  const Spread regret = spread_of(risk.values_of("regret"));
  if (risk.set->sampled()) return rounded(regret.mean) + " on average";
  return (risk.set->size > 1 ? "up to " : "") + rounded(regret.most);
}

std::string own_words(const Risk& own, const Risk& kept) {
  if (kept.values_of("regret").empty()) return "";
  if (sum(kept.values_of("regret")) == 0) return " No other tolls were found to gain more there.";
  const char* whose = own.set->size > 1 ? "Each scenario's" : "Its";
  if (own.values_of("toll").empty())
    return fmt::format(" {} own best tolls would add {}.", whose, regret_of(kept));
  return fmt::format(" {} own best toll, {}, would add {}.", whose, range_of(own, "toll"),
                     regret_of(kept));
}

std::string robust_words(const Risk& robust, const Risk& kept) {
  if (robust.set->size == 1 || !robust.complete() || kept.values_of("regret").empty()) return "";
  const double level = robust.points.front().get("toll");
  const bool is_none = sum(robust.points.front().design.tolls) == 0;
  std::string design =
      std::isnan(level) ? "The robust design" : fmt::format("The robust toll, {},", rounded(level));
  if (is_none) design = "The robust choice, to have no toll,";
  if (robust.links != kept.links && !is_none)
    design += fmt::format(", on links {},", printable(robust.links));
  if (!robust.set->sampled()) {
    return fmt::format(" {} falls short of a scenario's own by at most {}{}.", design,
                       rounded(spread_of(robust.values_of("regret")).most), losses(robust));
  }
  const double added =
      spread_of(robust.values_of("benefit")).mean - spread_of(kept.values_of("benefit")).mean;
  return fmt::format(" {} adds {} to the mean benefit{}.", design, rounded(added), losses(robust));
}

std::string doubts(const std::vector<Risk>& risks, const Risk& kept) {
  std::string text;
  const auto unclear = std::ranges::count_if(kept.points, is_uncertain);
  if (unclear > 0)
    text +=
        fmt::format(" In {} the benefit cannot be told from zero.", counted(unclear, "scenario"));
  for (const Risk& risk : risks) {
    const auto at_max = std::ranges::count_if(
        risk.points, [](const Point& point) { return point.get("at_max") > 0; });
    if (at_max == 0) continue;
    text += risk.kind == DesignKind::kOwn
                ? fmt::format(" In {} the best toll is held down by its max.",
                              counted(at_max, "scenario"))
                : fmt::format(" The {} design is at its max.", word_for(kDesignWords, risk.kind));
  }
  if (!kept.complete()) {
    text += fmt::format(" Only {} of the {} are solved.", kept.points.size(),
                        counted(kept.set->size, "scenario"));
  } else if (kept.set->sampled() && kept.set->size < kFewSamples) {
    text +=
        fmt::format(" With only {}, these figures are rough.", counted(kept.set->size, "sample"));
  }
  if (!std::ranges::all_of(risks, &Risk::converged))
    text += " Some of these solves did NOT converge.";
  return text;
}

}  // namespace

std::optional<int> leading_link_set(const Study& study, const Results& results,
                                    const Scheme& scheme, double alpha) {
  if (scheme.link_set_count() == 1) return 0;
  const std::optional<Leader> leader = leading_optimum(study, results, scheme, alpha);
  return leader ? std::optional(leader->link_set) : std::nullopt;
}

double leading_alpha(const Study& study, const Results& results) {
  const double fitted = verdict_on_alpha(study, results).alpha;
  Vector alphas = study.alphas;
  std::ranges::sort(alphas);
  return std::isnan(fitted) ? alphas[alphas.size() / 2] : fitted;
}

std::string risk_in_words(const Study& study, const Subject& subject,
                          const std::vector<Risk>& risks) {
  const auto kept = std::ranges::find(risks, DesignKind::kBase, &Risk::kind);
  if (kept == risks.end()) return "";
  const Point& first = kept->points.front();
  std::string text =
      subject.scheme->optimize && subject.scheme->brief.requirements.empty() &&
              sum(first.design.tolls) == 0
          ? "In base no toll does better than none, so none is kept."
          : fmt::format("{} {}{}{}.", opening(study, *subject.scheme, first),
                        range_of(*kept, "benefit"), losses(*kept), main_cause(*kept));
  const bool is_target = subject.scheme->kind == TollKind::kTarget;
  const auto failing = kept->failing();
  if (failing > 0) {
    text += fmt::format(" That design fails {}", is_target ? "its target" : "a requirement");
    text += kept->set->size > 1 ? fmt::format(" in {} of the {}.", failing,
                                              counted(size_of(kept->points), "scenario"))
                                : ".";
  }
  // A design that fails its brief may gain more than the scenario's own.
  const bool comparable = failing == 0 && !is_target;
  for (const Risk& risk : risks) {
    if (risk.kind == DesignKind::kOwn && comparable) text += own_words(risk, *kept);
    if (risk.kind == DesignKind::kRobust) text += robust_words(risk, *kept);
  }
  return text + doubts(risks, *kept);
}

}  // namespace tollsweep
