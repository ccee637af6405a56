// Decides which task each worker gets next. It knows nothing of processes or messages.
#pragma once

#include <deque>
#include <unordered_map>

#include "tollsweep/study/search.hpp"
#include "tollsweep/study/task_list.hpp"

namespace tollsweep {

// Every worker walks its own stretch of the task list, so that it seldom changes alpha or link set.
// One that runs out takes the far half of the longest stretch left. The steps of searches go first,
// since other work waits on them.
class Planner {
 public:
  // Tasks that are solved in `results` are left out; those that failed are tried again.
  Planner(const Study& study, const Results& results, int workers);

  // Nothing where no task is ready now.
  std::optional<Task> next(int worker);

  // For a task whose worker was lost.
  void give_back(Task task) { ready_.push_front(std::move(task)); }

  // Call this once the task's result is in `results`. A failure halts the searches that need it.
  void finished(const TaskKey& key);

  // An upper bound on the tasks that are ready now.
  std::int64_t ready_count() const { return unvisited_ + std::ssize(ready_); }

  // The steps of searches that are known to be needed and have not finished.
  std::int64_t open_steps() const { return open_steps_; }

 private:
  struct Stretch {
    std::int64_t begin = 0;
    std::int64_t end = 0;

    std::int64_t size() const { return end - begin; }
  };

  void advance(int search);

  const Study* study_;
  const Results* results_;
  TaskList list_;
  std::vector<Stretch> stretches_;
  std::int64_t unvisited_;
  std::deque<Task> ready_;
  std::vector<Search> searches_;
  std::vector<std::size_t> outstanding_;                 // Per search.
  std::unordered_multimap<std::uint64_t, int> waiting_;  // The searches, by a task's hash.
  std::int64_t open_steps_ = 0;
};

}  // namespace tollsweep
