#include "tollsweep/study/calibration/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "tollsweep/base/text.hpp"
#include "tollsweep/calibration/movement.hpp"
#include "tollsweep/calibration/sites.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/reporting/count_fit.hpp"
#include "tollsweep/study/reporting/number_words.hpp"

namespace tollsweep {
namespace {

constexpr double kUnfitPercentRmse = 40;
constexpr int kFewSites = 30;

std::string error_in_words(const CountMatch& match) {
  return fmt::format("{:.3g}", match.percent_rmse);
}

std::string choice_in_words(const Study& study, const Candidates& candidates) {
  const Candidate& best = candidates.all[*candidates.best_fit];
  const Candidate& chosen = candidates.all[*candidates.chosen];
  std::string text = fmt::format(
      "On counts that were held out, the {}fit has a percent RMSE of {}, where the prior has {}.",
      candidates.is_adopted() ? "" : "best ", error_in_words(best.held_out.match),
      error_in_words(chosen.prior.match));
  if (candidates.is_adopted()) {
    text += fmt::format(
        " It is adopted, at alpha {:.6g} and doubt {}. On the counts that it saw it has {}, which "
        "flatters it.",
        best.alpha, best.doubt, error_in_words(best.fitted.match));
    if (const Vector& doubts = study.calibration.doubts;
        doubts.size() > 1 && best.doubt == doubts.back())
      text += " No higher doubt was tried; set calibrate.doubt to try one.";
  } else {
    text += fmt::format(
        " That is no real gain, so NO fit is adopted: the study keeps its own inputs, at alpha "
        "{:.6g}.",
        chosen.alpha);
  }
  if (const int sites = site_count(study.network()); sites < kFewSites)
    text += fmt::format(" With only {}, these figures are rough.", counted(sites, "site"));
  return text;
}

std::string fitness_in_words(const Candidate& chosen) {
  const CountMatch& match = chosen.held_out.match;
  if (match.fits() && match.percent_rmse <= kUnfitPercentRmse) return {};
  return fmt::format(
      "The model is still UNFIT to use: it misses a count that it has not seen by about {:.0f}% of "
      "the mean count{}. "
      "Look for faults in the network, the zones' connectors and the counts before you trust a "
      "toll.",
      match.percent_rmse,
      std::isnan(match.r_squared) ? ""
                                  : fmt::format(", with an R squared of {:.2f}", match.r_squared));
}

std::string tests_in_words(const Network& network, const Candidate& chosen) {
  constexpr double kMostInAnHour = 15'000;  // On one link. That is some seven lanes.
  const auto is_too_many = [&](const Count& count) {
    return count.vehicles > kMostInAnHour * size_of(count.links);
  };
  if (network.periods.empty() && std::ranges::any_of(network.counts, is_too_many))
    return "The counts are too high to be an hour's, so the usual tests of GEH and of flow do not "
           "apply.";
  return fmt::format(
      "{}, GEH is under 5 at {:.0f}% of the counts ({:.0f}% held out, {:.0f}% in the prior), and "
      "the flow is within its band at {:.0f}% ({:.0f}% held out). "
      "The usual aim for each is 85%.",
      network.periods.empty() ? "If the counts are an hour's" : "In an hour's vehicles",
      100 * chosen.fitted.match.geh_under_5, 100 * chosen.held_out.match.geh_under_5,
      100 * chosen.prior.match.geh_under_5, 100 * chosen.fitted.match.within_flow_bands,
      100 * chosen.held_out.match.within_flow_bands);
}

// The mean over the trip ends of how far their zone's moved, beyond the total.
double moved_ends(const Movement& moved) {
  double apart = 0;
  for (const auto* ends : {&moved.origins, &moved.destinations}) {
    for (const MovedTrips& zone : *ends)
      apart += std::abs(zone.trips / moved.total.trips - zone.prior / moved.total.prior);
  }
  return apart / 2;
}

Finding movement_in_words(const Movement& moved) {
  constexpr double kOutOfScale = 1.5;
  const bool is_far = std::abs(std::log(moved.total.factor())) > std::log(kOutOfScale);
  return {
      fmt::format("The table has {:.3g} times the prior's trips, and its mean trip is {:.3g} times "
                  "as long. Beyond that, a zone's trip ends moved by {:.0f}% on average.{}",
                  moved.total.factor(), moved.mean_time_over_prior, 100 * moved_ends(moved),
                  is_far ? " That is far: are the trips, the counts and the capacities all of the "
                           "same hours, and in vehicles?"
                         : ""),
      is_far};
}

std::string link_factors_in_words(const Calibration& calibration, const Adjustment& adjustment) {
  std::string text;
  for (const auto& [what, factors] : {std::pair("Free-flow times", &adjustment.free_flow_time),
                                      std::pair("Capacities", &adjustment.capacity)}) {
    if (factors->empty()) continue;
    const auto [least, most] = std::ranges::minmax(*factors);
    append_sentence(
        fmt::format("{} are multiplied by {:.3g}{}.", what, least,
                    calibration.groups.size() > 1 ? fmt::format(" to {:.3g}", most) : ""),
        text);
  }
  if (calibration.free_flow_time)
    append_sentence(
        "Counts hardly show how fast all roads are together, so check some journey times.", text);
  return text;
}

std::string conflicts_in_words(const Study& study, const Candidate& chosen) {
  const std::vector<Conflict> conflicts =
      conflicts_of(study.network(), chosen.prior.per_count, chosen.fitted.per_count);
  if (conflicts.empty()) return {};
  return fmt::format(
      "No trip table could meet {}, such as that on {}: {}. The table 'counts' marks each.",
      counted(size_of(conflicts), "count"),
      count_in_words(study, study.network().counts[conflicts[0].count]),
      conflict_in_words(study, conflicts[0]));
}

std::string draws_in_words(const Calibration& calibration) {
  if (calibration.draws == 0)
    return "Many tables meet the same counts. Set calibrate.draws, such as 16, for the range of "
           "benefits that they leave open.";
  return fmt::format(
      "The study has {} as the scenarios 'calibration', for the range of benefits that the counts "
      "leave open.",
      counted(calibration.draws, "draw"));
}

}  // namespace

std::string count_in_words(const Study& study, const Count& count) {
  const Network& network = study.network();
  std::string text = printable(study.label(count.links));
  if (const std::string_view period = period_of(network, count); !period.empty())
    text += " in " + printable(period);
  return count.user_class == Count::kAllVehicles
             ? text
             : fmt::format("{} ({})", text, printable(network.classes[count.user_class].name));
}

std::string conflict_in_words(const Study& study, const Conflict& conflict) {
  if (conflict.others.empty()) return "no route uses it";
  std::vector<std::string> others;
  others.reserve(conflict.others.size());
  for (const int other : conflict.others)
    others.push_back(count_in_words(study, study.network().counts[other]));
  return fmt::format("all its vehicles pass {}, where only {} were counted", list_some(others, 3),
                     rounded(conflict.most));
}

std::vector<Finding> verdict_on_calibration(const Study& study, const Results& results,
                                            const Candidates& candidates) {
  if (!candidates.is_decided()) return {};
  const Candidate& chosen = candidates.all[*candidates.chosen];
  std::vector<Finding> all = {
      {choice_in_words(study, candidates), !candidates.is_adopted()},
      {fitness_in_words(chosen), true},
      {chosen.converged ? "" : "Some solves behind these figures did NOT converge.", true},
      {doubt_of_directions(study.network(), baseline_points(study, results, {chosen.alpha}).at(0)),
       true},
      {tests_in_words(study.network(), chosen)}};
  if (candidates.is_adopted()) {
    const Adjustment adjustment = adjustment_of(chosen, results);
    if (study.calibration.demand)
      all.push_back(movement_in_words(movement_of(study.network(), adjustment)));
    all.push_back({link_factors_in_words(study.calibration, adjustment)});
  }
  all.push_back({conflicts_in_words(study, chosen), true});
  all.push_back({draws_in_words(study.calibration)});
  std::erase_if(all, [](const Finding& finding) { return finding.text.empty(); });
  return all;
}

}  // namespace tollsweep
