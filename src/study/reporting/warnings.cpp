#include "tollsweep/study/reporting/warnings.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "tollsweep/base/text.hpp"

namespace tollsweep {

std::vector<std::string> warnings_of(const Study& study, const Outcome& outcome, bool with_gaps) {
  std::vector<std::string> warnings;
  const auto warn = [&](std::string text) { warnings.push_back(std::move(text)); };
  if (with_gaps && !outcome.complete()) {
    warn(fmt::format("this study is partial: {} done, {} failed and {} left",
                     counted(outcome.done, "task"), outcome.failures.size(), outcome.left));
  }
  constexpr int kShown = 5;
  for (int i = 0; i < std::min(kShown, size_of(outcome.failures)); ++i) {
    warn(fmt::format("{} failed: {}", describe(study, outcome.failures[i].key),
                     outcome.failures[i].error));
  }
  if (size_of(outcome.failures) > kShown) {
    warn(fmt::format("{} failed in all; the export table 'failures' lists them",
                     counted(size_of(outcome.failures), "task")));
  }
  if (outcome.unconverged > 0) {
    warn(fmt::format(
        "{} did not converge, as in the {}. Each has converged = 0; see model.iterations and "
        "model.tolerance",
        counted(outcome.unconverged, "point"), fmt::join(outcome.unconverged_examples, "; the ")));
  }
  if (outcome.worst_flow_error > study.model.flow_error) {
    warn(fmt::format(
        "flow_error is {:.2g}, above its target of {}, which would take too many samples",
        outcome.worst_flow_error, study.model.flow_error));
  }
  if (outcome.above_missed_target > 0) {
    warn(
        fmt::format("missed_share is above its target of {} at {}, and reaches {:.3g}; a higher "
                    "model.max_routes lets more routes in, and choice: trees needs none",
                    study.model.missed_share, counted(outcome.above_missed_target, "point"),
                    outcome.worst_missed_share));
  }
  return warnings;
}

}  // namespace tollsweep
