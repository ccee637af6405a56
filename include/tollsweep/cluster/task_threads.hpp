// Runs tasks on threads of their own, so that the main thread stays free for messages and signals.
#pragma once

#include <memory>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskThreads {
 public:
  TaskThreads(std::shared_ptr<const Study> study, int threads);

  // Does not wait for the running tasks. The threads own all that they use, and go on until those
  // end or the process does, which must then leave by _exit.
  ~TaskThreads();

  // They begin in this order.
  void submit(std::vector<Task> tasks);

  // Waits up to `seconds`, or until half of the work in hand is done. Until then, results are held
  // back for up to `held_seconds`, so that those of short tasks come in batches.
  std::vector<TaskResult> collect(double seconds, double held_seconds = 0);

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

// How long to sleep between looks for messages. A blocking MPI receive would spin a whole core.
double poll_interval(double idle_seconds, bool transferring);

}  // namespace tollsweep
