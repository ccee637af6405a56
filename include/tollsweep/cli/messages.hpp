// What the commands say on standard error.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "tollsweep/store/file/store_reader.hpp"
#include "tollsweep/study/reporting/outcome.hpp"

namespace tollsweep {

void say(std::string_view line);
void note(std::string_view line);
void warn(std::string_view line);

// Such as "42 s", "7 min 5 s" or "3 h 20 min".
std::string duration_text(double seconds);

// Calls `command`, and turns what it throws into one message and an exit status.
int guarded(const std::function<int()>& command);

// Warns of failed tasks, unconverged points and missed routes.
void warn_of_problems(const Study& study, const Outcome& outcome);

// The same, after saying that the study is partial where it is.
void warn_of_gaps(const Study& study, const Outcome& outcome);

// Reads a store, and warns where it is damaged.
Snapshot read_and_warn(const std::filesystem::path& store);

int exit_status(const Outcome& outcome);

}  // namespace tollsweep
