// How far a study has come, and what in it needs the user's attention.
#pragma once

#include <functional>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

// Calls `visit` with the key of every task whose result the study reports.
void for_each_reported_task(const Study& study, const std::function<void(const TaskKey&)>& visit);

struct Failure {
  TaskKey key;
  std::string error;
};

struct Outcome {
  std::int64_t done = 0;  // These count reported tasks.
  std::int64_t left = 0;
  std::vector<Failure> failures;  // Of search steps too.
  bool can_go_on = false;         // Whether some task that is left waits on no failure.
  std::int64_t unconverged = 0;   // Points, like the next.
  std::int64_t above_missed_target = 0;
  double worst_missed_share = 0;
  double worst_flow_error = 0;  // Of the baselines.
  std::vector<std::string> unconverged_examples;

  bool complete() const { return left == 0 && failures.empty(); }
};

// It replays no search, so it holds for the store of any release.
Outcome outcome_of(const Study& study, const Results& results);

}  // namespace tollsweep
