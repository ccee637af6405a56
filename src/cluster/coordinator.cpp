#include "tollsweep/cluster/coordinator.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <map>
#include <set>
#include <utility>

#include "tollsweep/cluster/task_threads.hpp"
#include "tollsweep/study/reporting/outcome.hpp"
#include "tollsweep/study/tasks/concurrency.hpp"
#include "tollsweep/study/tasks/planner.hpp"

namespace tollsweep {
namespace {

// The work that a rank holds for each task that it can run. Short tasks thus go out and come back
// in batches, half of it at a time.
constexpr double kQueuedSeconds = 0.3;
constexpr double kLongTaskSeconds = 0.5;  // No task queues behind one this long.
constexpr int kMostQueued = 1024;
constexpr int kMostLossesPerTask = 3;

// Tasks of one sort take about the same time: a kind, a scheme, and whether alpha is zero.
using Sort = std::tuple<TaskKind, std::uint64_t, bool>;

Sort sort_of(const TaskKey& key) { return {key.kind, key.scheme, key.at.alpha == 0}; }

struct SortRecord {
  std::int64_t left = 0;
  std::int64_t timed = 0;
  double total_seconds = 0;
  double recent_seconds = 0;
};

// The tasks that one rank holds, in the order that it begins them.
struct Queue {
  struct Entry {
    Task task;
    double seconds;  // As was expected when it went out.
  };

  int lanes = 1;  // How many it runs at once.
  std::deque<Entry> entries = {};
  double seconds = 0;
  Situation latest = {};  // That of the last task that it was given.
};

class Coordinator {
 public:
  Coordinator(const std::shared_ptr<const Study>& study, std::int64_t unsolved, Store& store,
              Crew& crew, const CoordinatorHooks& hooks)
      : study_(*study),
        store_(store),
        crew_(crew),
        hooks_(hooks),
        planner_(*study, store.results(), crew.size()),
        own_solver_(study, crew.threads(0)),
        unsolved_(unsolved) {
    std::map<int, int> lanes_by_threads;
    for (int rank = 0; rank < crew.size(); ++rank) {
      int& lanes = lanes_by_threads[crew.threads(rank)];
      if (lanes == 0) lanes = tasks_at_once(study_, crew.threads(rank));
      queues_.push_back({lanes});
      lanes_ += lanes;
    }
    for_each_reported_task(study_, [&](const TaskKey& key) {
      if (!store.results().solved(key)) ++sorts_[sort_of(key)].left;
    });
  }

  void run() {
    for (int rank = 1; rank < crew_.size(); ++rank)
      crew_.send(rank, MessageKind::kThreads, encode(crew_.threads(rank)));
    if (crew_.size() > 1) crew_.broadcast(MessageKind::kStudy, encode(study_));
    Stopwatch idle;
    while (!hooks_.should_stop() && !crew_.stop_requested()) {
      for (int rank = 0; rank < crew_.size(); ++rank) supply(rank);
      if (held_ == 0) {
        if (planner_.still_planning()) continue;
        return;
      }
      if (gather(crew_.size() > 1 ? poll_interval(idle.seconds(), crew_.transferring()) : 0.05)) {
        idle.restart();
      }
      for (const int rank : crew_.newly_lost()) reassign(rank);
      store_.maintain();
      hooks_.on_progress({finished_, unsolved_ + planner_.open_steps(), [this] { return stage(); },
                          [this] { return seconds_left(); }});
    }
    gather(0);
  }

 private:
  // Tasks of a sort that has not been timed count as long.
  double expected_seconds(const TaskKey& key) const {
    const auto found = sorts_.find(sort_of(key));
    return found == sorts_.end() || found->second.timed == 0 ? kLongTaskSeconds
                                                             : found->second.recent_seconds;
  }

  // Few tasks are spread over all ranks. Queues shrink towards the end, so that nobody is left with
  // a pile.
  bool has_room(const Queue& queue) const {
    const std::int64_t size = std::ssize(queue.entries);
    const std::int64_t lanes = queue.lanes;
    const std::int64_t ready = planner_.ready_count();
    if (size < lanes) return size * lanes_ < lanes * (ready + held_);
    return size < lanes + std::min(lanes * kMostQueued, lanes * ready / (2 * lanes_)) &&
           queue.seconds < queue.lanes * (size < 2 * lanes ? kLongTaskSeconds : kQueuedSeconds);
  }

  void supply(int rank) {
    Queue& queue = queues_[rank];
    if (!crew_.active(rank) || planner_.ready_count() == 0) return;
    std::vector<Task> batch;
    while (has_room(queue)) {
      std::optional<Task> task = planner_.next(rank);
      if (!task) break;
      queue.entries.push_back({*task, expected_seconds(task->key)});
      queue.seconds += queue.entries.back().seconds;
      ++held_;
      add_starts(rank, *task);
      batch.push_back(std::move(*task));
    }
    if (batch.empty()) return;
    if (rank == 0) {
      own_solver_.submit(std::move(batch));
    } else {
      crew_.send(rank, MessageKind::kTasks, encode(batch));
    }
  }

  // Each rank gets base's start at each alpha once. It gets another scenario's, where that is
  // stored, whenever it turns to that scenario.
  void add_starts(int rank, Task& task) {
    const TaskKey& key = task.key;
    if (!study_.model.trees() || !task.answer.empty() ||
        (key.kind == TaskKind::kBaseline && key.at.in_base()))
      return;
    const auto add = [&](Situation at) {
      for (const Point& baseline : store_.results().points(baseline_key(at))) {
        if (!baseline.list("start").empty()) task.starts.push_back({at, baseline.list("start")});
      }
    };
    const bool turns = std::exchange(queues_[rank].latest, key.at) != key.at;
    for (const double alpha :
         key.kind == TaskKind::kRobust ? study_.alphas : Vector{key.at.alpha}) {
      if (!shares_start(study_, alpha)) continue;
      if (started_.emplace(rank, alpha).second) add({alpha});
      if (turns && !key.at.in_base()) add(key.at.with(alpha));
    }
  }

  // That of the oldest task of the first rank that has one.
  std::string stage() const {
    const auto busy =
        std::ranges::find_if(queues_, [](const Queue& queue) { return !queue.entries.empty(); });
    if (busy == queues_.end()) return "planning";
    const TaskKey& key = busy->entries.front().task.key;
    if (const std::string news = planner_.news_of(key); !news.empty())
      return describe(study_, key) + ": " + news;
    const auto [task, detail] = crew_.stage(static_cast<int>(busy - queues_.begin()));
    return describe(study_, key) + (task != key.hash() || detail.empty() ? "" : ": " + detail);
  }

  // It is known once no search can add work, and every sort of task that is left has been timed.
  std::optional<double> seconds_left() const {
    constexpr std::int64_t kLeastTimed = 3;
    if (planner_.searching()) return std::nullopt;
    double total = 0;
    double longest = 0;
    for (const auto& [sort, record] : sorts_) {
      if (record.left == 0) continue;
      // Baselines are few, and each is a small part of the work at its alpha.
      if (record.timed < kLeastTimed && std::get<TaskKind>(sort) != TaskKind::kBaseline)
        return std::nullopt;
      if (record.timed == 0 && record.left == unsolved_) return std::nullopt;
      const double mean =
          record.total_seconds / static_cast<double>(std::max<std::int64_t>(record.timed, 1));
      total += mean * static_cast<double>(record.left);
      longest = std::max(longest, mean);
    }
    return std::max(longest, total / static_cast<double>(lanes_));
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

  void record(int rank, const TaskResult& result) {
    Queue& queue = queues_[rank];
    const auto entry = std::ranges::find(queue.entries, result.key,
                                         [](const Queue::Entry& held) { return held.task.key; });
    queue.seconds -= entry->seconds;
    queue.entries.erase(entry);
    --held_;
    if (!result.profile.empty()) {
      const TaskKey key =
          profile_key(study_.scheme(result.key.scheme), result.key.at, result.key.link_set, 0);
      if (!store_.results().solved(key)) keep({key, "", 0, result.profile});
    }
    keep(result);
  }

  void keep(const TaskResult& result) {
    store_.add(result);
    planner_.finished(result.key);
    ++finished_;
    unsolved_ -= result.key.is_search_step() ? 0 : 1;
    SortRecord& sort = sorts_[sort_of(result.key)];
    sort.left -= result.key.is_search_step() ? 0 : 1;
    sort.total_seconds += result.seconds;
    sort.recent_seconds += (sort.timed++ == 0 ? 1 : 0.25) * (result.seconds - sort.recent_seconds);
  }

  void reassign(int rank) {
    Queue& queue = queues_[rank];
    const std::string& host = crew_.seat(rank).process.host;
    hooks_.on_warning(fmt::format("worker {}{} has stopped answering; its tasks go to the others",
                                  rank, host.empty() ? "" : " on " + host));
    // A task that kills whoever runs it, as by exhausting memory, must not take the whole job.
    for (int running = std::min(queue.lanes, size_of(queue.entries)) - 1; running >= 0; --running) {
      const TaskKey key = queue.entries[running].task.key;
      if (++losses_[key.hash()] < kMostLossesPerTask) continue;
      record(
          rank,
          {key, fmt::format("{} workers were lost while running it", kMostLossesPerTask), 0, {}});
    }
    held_ -= std::ssize(queue.entries);
    lanes_ -= queue.lanes;
    for (; !queue.entries.empty(); queue.entries.pop_back())
      planner_.give_back(std::move(queue.entries.back().task));
  }

  const Study& study_;
  Store& store_;
  Crew& crew_;
  const CoordinatorHooks& hooks_;
  Planner planner_;
  TaskThreads own_solver_;
  std::vector<Queue> queues_;  // Per rank.
  std::int64_t lanes_ = 0;     // These two are over the queues of the active ranks.
  std::int64_t held_ = 0;
  std::map<Sort, SortRecord> sorts_;
  std::set<std::pair<int, double>> started_;  // Ranks, and the alphas whose starts they have.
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
