// Units of work and their results. Stores hold a TaskKey as it is, and a Point by its values'
// names.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/base/random.hpp"
#include "tollsweep/study/point.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

enum class TaskKind : std::uint8_t {
  kBaseline,
  kProfile,  // A run of neighbouring toll levels.
  kOptimum,
  kRegret,  // Every alpha's optimum, scored under one alpha.
  kRobust,
  kTrial,   // A step of a search: one start, or one subset of links.
  kScreen,  // A step of a search: the links most worth adding to a design.
};

// Names a task by values rather than positions, so that it keeps its name when a study grows.
struct TaskKey {
  TaskKind kind = TaskKind::kBaseline;
  std::uint64_t scheme = 0;
  double alpha = 0;
  int link_set = 0;
  std::uint64_t index = 0;

  std::uint64_t hash() const { return hash_of(kind, scheme, alpha, link_set, index); }
  bool is_search_step() const { return kind == TaskKind::kTrial || kind == TaskKind::kScreen; }
};

// Where an alpha's no-toll solve ended, so that another rank need not repeat it.
struct SharedStart {
  double alpha;
  Vector start;
};

struct Task {
  TaskKey key;
  std::vector<Design> designs = {};  // What it needs from earlier tasks.
  std::vector<SharedStart> starts = {};
};

struct TaskResult {
  TaskKey key;
  std::string error;  // Why it failed; empty where it did not.
  double seconds = 0;
  std::vector<Point> points;
};

// Finished work, wherever it is kept.
class Results {
 public:
  virtual ~Results() = default;

  // Whether the task has a result other than a failure.
  virtual bool solved(const TaskKey& key) const = 0;

  // The latest result, which may be a failure.
  virtual std::optional<TaskResult> find(const TaskKey& key) const = 0;

  // The tasks whose latest result is a failure.
  virtual std::vector<TaskKey> failed() const = 0;

  // None where the task is not solved.
  std::vector<Point> points(const TaskKey& key) const {
    auto result = find(key);
    return result ? std::move(result->points) : std::vector<Point>();
  }
};

// The run length that suits a profile of this many levels. Each run starts from the baseline.
std::int64_t run_length_for(std::int64_t levels);

TaskKey baseline_key(double alpha);
TaskKey profile_key(const Scheme& scheme, double alpha, int link_set, std::int64_t first_level);

// The screening that adds to no design, and instead works down from tolls on all the links. A store
// may hold it, so it keeps the kind of the others.
TaskKey sparse_starts_key(const Scheme& scheme, double alpha);
inline bool is_sparse_starts(const TaskKey& key) {
  return key.kind == TaskKind::kScreen && key.index == 0;
}

// With `robust`, independent tolls also start from the other alphas' best, and so depend on those.
TaskKey optimum_key(const Study& study, const Scheme& scheme, double alpha, int link_set);

// These two depend on the whole list of alphas.
TaskKey regret_key(const Study& study, const Scheme& scheme, double alpha, int link_set);
TaskKey robust_key(const Study& study, const Scheme& scheme, int link_set);

// Whether one rank solves this alpha's baseline, and the others start from its result.
inline bool shares_start(const Study& study, double alpha) {
  return study.model.trees() && alpha > 0;
}

// Such as "optimum of 'single' on 4 at alpha 0.3".
std::string describe(const Study& study, const TaskKey& key);

void fields(auto& archive, Either<TaskKey> auto& key) {
  archive(key.kind, key.scheme, key.alpha, key.link_set, key.index);
}

void fields(auto& archive, Either<Task> auto& task) {
  archive(task.key, task.designs, task.starts);
}

void fields(auto& archive, Either<SharedStart> auto& shared) {
  archive(shared.alpha, shared.start);
}

void fields(auto& archive, Either<TaskResult> auto& result) {
  archive(result.key, result.error, result.seconds, result.points);
}

}  // namespace tollsweep
