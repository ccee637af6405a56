#include "cli/calibration_summary.hpp"

#include <fmt/format.h>

#include "cli/text_table.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/study/calibration/verdict.hpp"

#include <cmath>

namespace tollsweep {

std::string calibration_summary(const Study& study, const Results& results) {
  const Candidates candidates = candidates_of(study, results);
  std::string text;
  for (const Finding& finding : verdict_on_calibration(study, results, candidates))
    text += "\n" + wrapped(finding.text, 0, 0);
  const auto brief = [](double value) {
    return std::isnan(value) ? "" : fmt::format("{:.3g}", value);
  };
  std::vector<TextRow> rows = {
      {"alpha", "doubt", "held out", "seen", "prior", "R squared held out", "trips / prior", ""}};
  for (int index = 0; index < size_of(candidates.all); ++index) {
    const Candidate& each = candidates.all[index];
    std::string remark = candidates.chosen == index ? "chosen" : "";
    if (!each.converged) append_sentence("NOT CONVERGED", remark);
    rows.push_back({fmt::format("{:.6g}", each.alpha), brief(each.doubt),
                    brief(each.held_out.match.percent_rmse), brief(each.fitted.match.percent_rmse),
                    brief(each.prior.match.percent_rmse), brief(each.held_out.match.r_squared),
                    brief(each.trips_over_prior), remark});
  }
  return text + table("Percent RMSE of the counts", rows, 2);
}

}  // namespace tollsweep
