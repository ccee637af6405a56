#include "tollsweep/cluster/coordinator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <deque>
#include <map>

#include "tollsweep/cluster/task_thread.hpp"
#include "tollsweep/study/planner.hpp"

namespace tollsweep {
namespace {

constexpr double kQueuedSeconds = 0.04;   // The work that a worker holds, to hide the round trip.
constexpr double kLongTaskSeconds = 0.5;  // No task queues behind one this long.
constexpr int kMostQueued = 1024;
constexpr int kMostLossesPerTask = 3;

class Coordinator {
 public:
  Coordinator(const std::shared_ptr<const Study>& study, std::int64_t unsolved, Store& store,
              Crew& crew, const CoordinatorHooks& hooks)
      : study_(*study),
        store_(store),
        crew_(crew),
        hooks_(hooks),
        planner_(*study, store.results(), crew.size()),
        own_solver_(study),
        queues_(crew.size()),
        unsolved_(unsolved) {}

  void run() {
    const std::string source = crew_.size() > 1 ? encode(study_.source) : "";
    for (int rank = 1; rank < crew_.size(); ++rank) crew_.send(rank, MessageKind::kStudy, source);
    Stopwatch idle;
    while (!hooks_.should_stop() && !crew_.stop_requested()) {
      for (int rank = 0; rank < crew_.size(); ++rank) supply(rank);
      if (std::ranges::all_of(queues_, &std::deque<Task>::empty)) return;
      if (gather(crew_.size() > 1 ? poll_interval(idle.seconds(), crew_.transferring()) : 0.05)) {
        idle.restart();
      }
      for (const int rank : crew_.newly_lost()) reassign(rank);
      store_.maintain();
      hooks_.on_progress({finished_, unsolved_ + planner_.open_steps()});
    }
    gather(0);
  }

 private:
  // Tasks of a sort that has not been timed count as long.
  double expected_seconds(const TaskKey& key) const {
    const auto found = seconds_.find({key.kind, key.scheme});
    return found == seconds_.end() ? kLongTaskSeconds : found->second;
  }

  void supply(int rank) {
    std::deque<Task>& queue = queues_[rank];
    if (!crew_.active(rank) || planner_.ready_count() == 0) return;
    // Queues shrink towards the end, so that nobody is left with a pile.
    const auto most =
        std::min<std::int64_t>(kMostQueued, 1 + planner_.ready_count() / (2L * crew_.size()));
    double queued = 0;
    for (const Task& task : queue) queued += expected_seconds(task.key);
    std::vector<Task> batch;
    while (std::ssize(queue) < most &&
           queued < (queue.size() < 2 ? kLongTaskSeconds : kQueuedSeconds)) {
      std::optional<Task> task = planner_.next(rank);
      if (!task) break;
      queued += expected_seconds(task->key);
      queue.push_back(*task);
      batch.push_back(std::move(*task));
    }
    if (batch.empty()) return;
    if (rank == 0) {
      own_solver_.submit(std::move(batch));
    } else {
      crew_.send(rank, MessageKind::kTasks, encode(batch));
    }
  }

  // Returns whether anything came.
  bool gather(double wait_seconds) {
    const std::int64_t before = finished_;
    for (const TaskResult& result : own_solver_.collect(wait_seconds)) record(0, result);
    while (const auto message = crew_.receive()) {
      for (const TaskResult& result : decode<std::vector<TaskResult>>(message->bytes)) {
        record(message->source, result);
      }
    }
    return finished_ > before;
  }

  // A worker solves its tasks in order, so the result is that of its oldest.
  void record(int rank, const TaskResult& result) {
    queues_[rank].pop_front();
    store_.add(result);
    planner_.finished(result.key);
    ++finished_;
    unsolved_ -= result.key.is_search_step() ? 0 : 1;
    double& seconds =
        seconds_.try_emplace({result.key.kind, result.key.scheme}, result.seconds).first->second;
    seconds += 0.25 * (result.seconds - seconds);
  }

  void reassign(int rank) {
    std::deque<Task>& queue = queues_[rank];
    const std::string host = crew_.host(rank);
    hooks_.on_warning(fmt::format("worker {}{} has stopped answering; its tasks go to the others",
                                  rank, host.empty() ? "" : " on " + host));
    // A task that kills whoever runs it, as by exhausting memory, must not take the whole job.
    if (!queue.empty() && ++losses_[queue.front().key.hash()] >= kMostLossesPerTask) {
      record(rank, {queue.front().key,
                    fmt::format("{} workers were lost while running it", kMostLossesPerTask),
                    0,
                    {}});
    }
    for (; !queue.empty(); queue.pop_back()) planner_.give_back(std::move(queue.back()));
  }

  const Study& study_;
  Store& store_;
  Crew& crew_;
  const CoordinatorHooks& hooks_;
  Planner planner_;
  TaskThread own_solver_;
  std::vector<std::deque<Task>> queues_;  // Per rank, the tasks that it holds.
  std::map<std::pair<TaskKind, std::uint64_t>, double> seconds_;
  std::map<std::uint64_t, int> losses_;
  std::int64_t unsolved_;
  std::int64_t finished_ = 0;
};

}  // namespace

void coordinate(const std::shared_ptr<const Study>& study, std::int64_t unsolved, Store& store,
                Crew& crew, const CoordinatorHooks& hooks) {
  Coordinator(study, unsolved, store, crew, hooks).run();
}

}  // namespace tollsweep
