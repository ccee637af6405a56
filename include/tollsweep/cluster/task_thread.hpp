// Runs tasks on a thread of their own, so that the main thread stays free for messages and signals.
#pragma once

#include <memory>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskThread {
 public:
  explicit TaskThread(std::shared_ptr<const Study> study);

  // Does not wait for a running task. The thread owns all that it uses, and ends with that task or
  // with the process, which must then leave by _exit.
  ~TaskThread();

  void submit(std::vector<Task> tasks);

  // The results so far. Waits up to `seconds`, or until the thread is about to run out of work.
  std::vector<TaskResult> collect(double seconds);

 private:
  struct Shared;
  std::shared_ptr<Shared> shared_;
};

// How long to sleep between looks for messages. A blocking MPI receive would spin a whole core.
double poll_interval(double idle_seconds, bool transferring);

}  // namespace tollsweep
