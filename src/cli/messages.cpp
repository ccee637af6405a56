#include "tollsweep/cli/messages.hpp"

#include <fmt/format.h>

#include <cstdio>

#include "tollsweep/base/errors.hpp"
#include "tollsweep/cli/commands.hpp"
#include "tollsweep/study/reporting/warnings.hpp"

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
  for (const std::string& warning : warnings_of(study, outcome, false)) warn(warning);
}

void warn_of_gaps(const Study& study, const Outcome& outcome) {
  for (const std::string& warning : warnings_of(study, outcome, true)) warn(warning);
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
