#include "tollsweep/cli/messages.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cstdio>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/base/text.hpp"
#include "tollsweep/cli/commands.hpp"

namespace tollsweep {

// A log that cannot be written is no reason to stop a run.
void say(std::string_view line) { std::fputs((std::string(line) + '\n').c_str(), stderr); }

void note(std::string_view line) { say(fmt::format("note: {}", line)); }

void warn(std::string_view line) { say(fmt::format("warning: {}", line)); }

std::string duration_text(double seconds) {
  if (seconds < 9.95) return fmt::format("{:.1f} s", seconds);
  const long long whole = std::llround(seconds);
  if (whole < 60) return fmt::format("{} s", whole);
  if (whole < 3600) return fmt::format("{} min {} s", whole / 60, whole % 60);
  return fmt::format("{} h {} min", whole / 3600, whole % 3600 / 60);
}

int guarded(const std::function<int()>& command) {
  try {
    return command();
  } catch (const InputError& error) {
    say(fmt::format("error: {}", error.what()));
    return kBadInput;
  } catch (const std::bad_alloc&) {
    say("error: out of memory");
  } catch (const std::exception& error) {
    say(fmt::format("error: {}", error.what()));
  }
  return kFailed;
}

void warn_of_problems(const Study& study, const Outcome& outcome) {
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
}

void warn_of_gaps(const Study& study, const Outcome& outcome) {
  if (!outcome.complete()) {
    warn(fmt::format("this study is partial: {} done, {} failed and {} left",
                     counted(outcome.done, "task"), outcome.failures.size(), outcome.left));
  }
  warn_of_problems(study, outcome);
}

Snapshot read_and_warn(const std::filesystem::path& store) {
  Snapshot snapshot = read_store(store);
  if (!snapshot.damage.empty()) warn(fmt::format("{}: {}", store.string(), snapshot.damage));
  return snapshot;
}

int exit_status(const Outcome& outcome) {
  if (outcome.can_go_on) return kStoppedEarly;
  return outcome.complete() && outcome.unconverged == 0 ? kComplete : kFailed;
}

}  // namespace tollsweep
