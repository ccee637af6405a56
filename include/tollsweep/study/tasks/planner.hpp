// Decides which task each worker gets next. It knows nothing of processes or messages.
#pragma once

#include <deque>
#include <set>
#include <unordered_map>

#include "tollsweep/study/tasks/search.hpp"
#include "tollsweep/study/tasks/task_list.hpp"

namespace tollsweep {

// Every worker walks its own stretch of the task list, so that it seldom changes its model.
// One that runs out takes the far half of the longest stretch left, cut between two models if it
// can be. The steps of searches go first, since other work waits on them. No call takes long, so a
// run can always be stopped.
//
// Where ranks share their no-toll solves, those of base go before all else, and an alpha's other
// tasks wait for its own. A kept design that comes up before the optimum of base is put aside,
// and so is a profile that its own optimum will bring.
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

  // Whether `next` may give more even though no task finishes.
  bool still_planning() const { return begun_ < size_of(searches_) || skipping_; }

  // Whether some search may yet add steps.
  bool searching() const { return begun_ < size_of(searches_) || !waiting_.empty(); }

  // An upper bound on the tasks that are ready now.
  std::int64_t ready_count() const {
    return unvisited_ + std::ssize(ready_) + std::ssize(baselines_) + std::ssize(searches_) -
           begun_;
  }

  // The steps of searches that are known to be needed and have not finished.
  std::int64_t open_steps() const { return open_steps_; }
  // That of the search which waits for this task, if any.
  std::string news_of(const TaskKey& key) const;

 private:
  struct Stretch {
    std::int64_t begin = 0;
    std::int64_t end = 0;

    std::int64_t size() const { return end - begin; }
  };

  void advance(int search);
  void begin_searches();
  bool waits(const TaskKey& key) const;
  std::optional<Task> listed_task(const TaskKey& key);

  const Study* study_;
  const Results* results_;
  TaskList list_;
  std::vector<Stretch> stretches_;
  std::int64_t unvisited_;
  std::deque<Task> ready_;
  std::deque<TaskKey> baselines_;  // Shared ones that are yet to be handed out.
  std::set<double> unshared_;      // The alphas whose shared baselines have not come back.
  int begun_ = 0;                  // Of the searches.
  std::vector<Search> searches_;
  std::vector<std::size_t> outstanding_;  // Per search, like the next.
  std::vector<std::string> news_;
  std::unordered_multimap<std::uint64_t, int> waiting_;    // The searches, by a task's hash.
  std::unordered_multimap<std::uint64_t, TaskKey> aside_;  // By the hash of the optimum they need.
  std::unordered_map<std::uint64_t, Design> kept_;         // Likewise.
  std::int64_t open_steps_ = 0;
  bool skipping_ = false;
};

}  // namespace tollsweep
