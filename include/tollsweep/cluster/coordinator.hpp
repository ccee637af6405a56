// Rank 0's loop: hands out tasks, stores results, and solves tasks too, on its other threads.
#pragma once

#include <functional>
#include <memory>

#include "tollsweep/cluster/crew.hpp"
#include "tollsweep/store/file/store.hpp"

namespace tollsweep {

struct Progress {
  std::int64_t finished = 0;  // Tasks, in this run.
  std::int64_t left = 0;      // It grows when a search finds more to do.

  // These are costly, so they are worked out only when asked for.
  std::function<std::string()> stage;
  std::function<std::optional<double>()> seconds_left;  // Nothing where it is not known.
};

struct CoordinatorHooks {
  std::function<bool()> should_stop;
  std::function<void(const Progress&)> on_progress;
  std::function<void(const std::string&)> on_warning;
};

// Solves what the store lacks; `unsolved` is the number of reported tasks among that. Returns
// when nothing more can be done, or at once when told to stop.
void coordinate(const std::shared_ptr<const Study>& study, std::int64_t unsolved, Store& store,
                Crew& crew, const CoordinatorHooks& hooks);

}  // namespace tollsweep
