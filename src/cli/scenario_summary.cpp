#include "cli/scenario_summary.hpp"

#include <fmt/format.h>

#include "cli/text_table.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/study/reporting/risk_words.hpp"

namespace tollsweep {
namespace {

constexpr int kMostSets = 12;

std::string remark_on(const Risk& risk) {
  if (!risk.converged()) return "NOT CONVERGED";
  if (!risk.complete()) return "PARTIAL";
  const auto failing = risk.failing();
  return failing > 0 ? fmt::format("NOT FEASIBLE in {} of {}", failing, risk.points.size()) : "";
}

TextRow row_of(const Study& study, const Subject& subject, const Risk& risk) {
  std::string links = links_text(study, risk.points.front().design);
  std::string toll = toll_text(risk.points.front().design.tolls);
  if (risk.kind == DesignKind::kOwn && risk.points.size() > 1) {
    if (subject.scheme->kind == TollKind::kBest) links = risk.links;
    toll = "various";
    if (!risk.values_of("toll").empty()) {
      const auto [lowest, highest] = risk.ends_of("toll");
      toll = fmt::format("{:.4g} to {:.4g}", lowest, highest);
    }
  }
  const auto [low, high] = risk.ends_of("benefit");
  const Vector regrets = risk.values_of("regret");
  return {name_text(subject.set->name),
          name_text(subject.scheme->name),
          std::string(word_for(kDesignWords, risk.kind)),
          links,
          toll,
          figure(spread_of(risk.values_of("benefit")).mean),
          figure(low),
          figure(high),
          fmt::format("{} of {}", risk.losses(), risk.points.size()),
          regrets.empty() ? "" : figure(spread_of(regrets).most),
          remark_on(risk)};
}

}  // namespace

ScenarioSummary scenario_summary(const Study& study, const Results& results, bool& cut) {
  const std::vector<ScenarioSet>& sets = study.scenarios.sets();
  if (sets.empty()) return {};
  const double alpha = leading_alpha(study, results);
  cut = cut || study.alphas.size() > 1 || size_of(sets) > kMostSets;
  std::vector<TextRow> rows = {{"set", "scheme", "design", "links", "toll", "mean benefit", "low",
                                "high", "losses", "worst regret", ""}};
  ScenarioSummary summary;
  std::vector<std::pair<const Scheme*, int>> leaders;
  for (const Scheme& scheme : study.schemes) {
    if (!scheme.has_optimum()) continue;
    if (const auto link_set = leading_link_set(study, results, scheme, alpha))
      leaders.emplace_back(&scheme, *link_set);
  }
  DesignScores scores(study, results);
  for (int index = 0; index < std::min(size_of(sets), kMostSets); ++index) {
    for (const auto& [scheme, link_set] : leaders) {
      const Subject subject{&sets[index], alpha, scheme, link_set};
      const std::vector<Risk> risks = risks_of(study, scores, subject);
      for (const Risk& risk : risks) rows.push_back(row_of(study, subject, risk));
      if (const std::string words = risk_in_words(study, subject, risks); !words.empty())
        summary.words[scheme] +=
            wrapped(fmt::format("In '{}': {}", printable(sets[index].name), words), 2, 2);
    }
  }
  if (rows.size() == 1) {
    summary.table = fmt::format("\nThis is base. The other {} in the exports and the report.\n",
                                study.scenarios.size() == 2
                                    ? "scenario is"
                                    : fmt::format("{} scenarios are", study.scenarios.size() - 1));
  } else {
    summary.table =
        table(fmt::format("Scenarios at alpha {:.6g} (low and high are P10 and P90 of samples, "
                          "and otherwise the ends)",
                          alpha),
              rows, 3);
  }
  return summary;
}

}  // namespace tollsweep
