#include "tollsweep/cluster/task_threads.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <utility>

#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/study/tasks/concurrency.hpp"
#include "tollsweep/study/tasks/task_runner.hpp"

namespace tollsweep {

// A *lane* takes one task after another. Threads that have no lane help with the lanes' loops.
struct TaskThreads::Shared {
  Shared(std::shared_ptr<const Study> study, int threads)
      : free_lanes(tasks_at_once(*study, threads)), runner(std::move(study)), team(threads) {}

  bool running_low() const { return results.size() >= std::max<std::size_t>(tasks.size(), 1); }

  void run_lane() {
    std::unique_lock lock(mutex);
    while (!tasks.empty()) {
      const Task task = std::move(tasks.front());
      tasks.pop_front();
      runner.take_starts(task);
      lock.unlock();
      TaskResult result = runner.run(task);
      lock.lock();
      if (results.empty()) since_first_result.restart();
      results.push_back(std::move(result));
      if (running_low()) result_ready.notify_one();
    }
    ++free_lanes;
  }

  std::mutex mutex;
  std::condition_variable result_ready;
  std::deque<Task> tasks;
  std::vector<TaskResult> results;
  Stopwatch since_first_result;
  int free_lanes;
  TaskRunner runner;
  Team team;
};

TaskThreads::TaskThreads(std::shared_ptr<const Study> study, int threads)
    : shared_(std::make_shared<Shared>(std::move(study), threads)) {}

TaskThreads::~TaskThreads() {
  const std::scoped_lock lock(shared_->mutex);
  shared_->tasks.clear();
}

void TaskThreads::submit(std::vector<Task> tasks) {
  const std::scoped_lock lock(shared_->mutex);
  for (Task& task : tasks) {
    shared_->tasks.push_back(std::move(task));
    if (shared_->free_lanes == 0) continue;
    --shared_->free_lanes;
    shared_->team.start([shared = shared_] { shared->run_lane(); });
  }
}

std::vector<TaskResult> TaskThreads::collect(double seconds, double held_seconds) {
  std::unique_lock lock(shared_->mutex);
  if (seconds > 0) {
    shared_->result_ready.wait_for(lock, std::chrono::duration<double>(seconds),
                                   [&] { return shared_->running_low(); });
  }
  if (!shared_->running_low() && shared_->since_first_result.seconds() < held_seconds) return {};
  return std::exchange(shared_->results, {});
}

double poll_interval(double idle_seconds, bool transferring) {
  return std::clamp(idle_seconds / 4, transferring ? 2e-4 : 1e-3, transferring ? 1e-3 : 5e-3);
}

}  // namespace tollsweep
