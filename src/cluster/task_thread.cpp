#include "tollsweep/cluster/task_thread.hpp"

#include <algorithm>
#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "tollsweep/study/tasks/task_runner.hpp"

namespace tollsweep {

struct TaskThread::Shared {
  bool running_low() const { return results.size() >= std::max<std::size_t>(tasks.size(), 1); }

  void work(std::shared_ptr<const Study> study) {
    TaskRunner runner(std::move(study));
    std::unique_lock lock(mutex);
    while (true) {
      task_ready.wait(lock, [&] { return closed || !tasks.empty(); });
      if (closed) return;
      const Task task = std::move(tasks.front());
      tasks.pop_front();
      lock.unlock();
      TaskResult result = runner.run(task);
      lock.lock();
      results.push_back(std::move(result));
      if (running_low()) result_ready.notify_one();
    }
  }

  std::mutex mutex;
  std::condition_variable task_ready;
  std::condition_variable result_ready;
  std::deque<Task> tasks;
  std::vector<TaskResult> results;
  bool closed = false;
};

TaskThread::TaskThread(std::shared_ptr<const Study> study) : shared_(std::make_shared<Shared>()) {
  std::thread(&Shared::work, shared_, std::move(study)).detach();
}

TaskThread::~TaskThread() {
  const std::scoped_lock lock(shared_->mutex);
  shared_->closed = true;
  shared_->task_ready.notify_one();
}

void TaskThread::submit(std::vector<Task> tasks) {
  const std::scoped_lock lock(shared_->mutex);
  std::ranges::move(tasks, std::back_inserter(shared_->tasks));
  shared_->task_ready.notify_one();
}

std::vector<TaskResult> TaskThread::collect(double seconds) {
  std::unique_lock lock(shared_->mutex);
  if (seconds > 0) {
    shared_->result_ready.wait_for(lock, std::chrono::duration<double>(seconds),
                                   [&] { return shared_->running_low(); });
  }
  return std::exchange(shared_->results, {});
}

double poll_interval(double idle_seconds, bool transferring) {
  return std::clamp(idle_seconds / 4, transferring ? 2e-4 : 1e-3, transferring ? 1e-3 : 5e-3);
}

}  // namespace tollsweep
