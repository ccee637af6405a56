// Units of work and their results.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "tollsweep/base/random.hpp"
#include "tollsweep/calibration/fit_order.hpp"
#include "tollsweep/pricing/search/contest.hpp"
#include "tollsweep/study/point.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

enum class TaskKind : std::uint8_t {
  kBaseline,
  kProfile,  // A run of neighbouring toll levels.
  kOptimum,
  kRegret,  // Every alpha's optimum, scored under one alpha.
  kRobust,
  kTrial,       // A step of a search: one start, or one subset of links.
  kScreen,      // A step of a search: the links most worth adding to a design.
  kKept,        // The optimum of base, scored in another scenario.
  kCandidate,   // A step of a search: a design for a set of scenarios, scored in one of them.
  kCompromise,  // The design that such a search ends at. Its scenario is the set's first.
  kFit,         // Of a calibration, at one doubt: to all the counts, or to all but one fold.
  kDraw,        // A fit to a prior and counts that are shaken.
};

// What a task needs the traffic model for.
struct Situation {
  double alpha = 0;
  std::uint64_t scenario = 0;  // Its id.

  bool in_base() const { return scenario == 0; }
  Situation base() const { return {alpha}; }
  Situation with(double other_alpha) const { return {other_alpha, scenario}; }
  auto operator<=>(const Situation&) const = default;  // NOLINT(modernize-use-nullptr)
};

// Names a task by values rather than positions, so that it keeps its name when a study grows.
struct TaskKey {
  TaskKind kind = TaskKind::kBaseline;
  std::uint64_t scheme = 0;
  Situation at = {};
  int link_set = 0;
  std::uint64_t index = 0;

  bool operator==(const TaskKey&) const = default;
  std::uint64_t hash() const {
    return hash_of(kind, scheme, at.alpha, at.scenario, link_set, index);
  }
  bool is_search_step() const {
    return kind == TaskKind::kTrial || kind == TaskKind::kScreen || kind == TaskKind::kCandidate;
  }
};

// Where a no-toll solve ended, so that another rank need not repeat it.
struct SharedStart {
  Situation at;
  Vector start;
};

// What a trial does with its design.
enum class Step : std::uint8_t {
  kClimb,     // From a numbered start, where it has none.
  kOneLevel,  // Searches one level for all its arcs.
  kShed,
  kGrow,
  kArea,       // Scouts one area; see try_area.
  kFinalist,   // Searches the level of one, on other trees than the scout's or the study's.
  kGivenArea,  // Finds the optimum of `around` itself, for the winner to be measured against.
  kSurvey,     // Ranks the moves from an area that leads; see survey_moves.
};

struct Task {
  TaskKey key;
  // What it needs from earlier tasks. Under requirements, an optimum's second is the best trial
  // without them.
  std::vector<Design> designs = {};
  std::vector<SharedStart> starts = {};
  std::vector<Point> answer = {};  // Where the earlier tasks leave nothing to solve.
  Step step = Step::kClimb;        // These three are a trial's.
  int start = 0;
  bool unbound = false;  // Whether it leaves out the scheme's requirements.
  int wanted = 0;        // Of a screening: how many links will be followed up.
  Rivals rivals = {};    // Of an optimum: the trials that its design has beaten.
  FitOrder fit = {};
  // Where one is sought: its nodes, with a neighbour's load or what the search found.
  Point area = {};
};

struct TaskResult {
  TaskKey key;
  std::string error;  // Why it failed; empty where it did not.
  double seconds = 0;
  std::vector<Point> points;
  // See `searches_from_profile`. It is stored as the result of the profile's own task.
  std::vector<Point> profile = {};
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

TaskKey baseline_key(Situation at);
TaskKey profile_key(const Scheme& scheme, Situation at, int link_set, std::int64_t first_level);

TaskKey trial_key(const Scheme& scheme, Situation at, int link_set, std::uint64_t index,
                  bool unbound);

// The screening that adds to no design, and instead works down from tolls on all the links. A store
// may hold it, so it keeps the kind of the others.
TaskKey sparse_starts_key(const Scheme& scheme, Situation at);
inline bool is_sparse_starts(const TaskKey& key) {
  return key.kind == TaskKind::kScreen && key.index == 0;
}

// With `robust`, independent tolls also start from the other alphas' best, and so depend on those.
TaskKey optimum_key(const Study& study, const Scheme& scheme, Situation at, int link_set);

// These two depend on the whole list of alphas.
TaskKey regret_key(const Study& study, const Scheme& scheme, Situation at, int link_set);
TaskKey robust_key(const Study& study, const Scheme& scheme, std::uint64_t scenario, int link_set);

// It follows the optimum of base, and so has the same index.
TaskKey kept_key(const Study& study, const Scheme& scheme, Situation at, int link_set);
TaskKey candidate_key(const Scheme& scheme, Situation at, int link_set, const Design& design);
// It depends on all the set's scenarios.
TaskKey compromise_key(const Study& study, const Scheme& scheme, const ScenarioSet& set,
                       double alpha, int link_set);

TaskKey fit_key(double alpha, double doubt, int held_out);
// It is at the alpha that is chosen, and so depends on the whole list.
TaskKey draw_key(const Study& study, int draw);

// Whether one rank solves base with no toll at this alpha, and all else starts from its result.
inline bool shares_start(const Study& study, double alpha) {
  return study.model.trees() && alpha > 0;
}

// Whether the task of an optimum solves the whole profile first, and gives that too. The two run
// side by side in base, to be done sooner. Other scenarios are enough to keep the ranks busy, and a
// search on trees needs only a solve or two after its profile.
bool searches_from_profile(const Study& study, const Scheme& scheme, Situation at);

// Such as "optimum of 'single' on 4 at alpha 0.3".
std::string describe(const Study& study, const TaskKey& key);

void fields(auto& archive, Either<TaskKey> auto& key) {
  archive(key.kind, key.scheme, key.at, key.link_set, key.index);
}

void fields(auto& archive, Either<Situation> auto& at) { archive(at.alpha, at.scenario); }

void fields(auto& archive, Either<Task> auto& task) {
  archive(task.key, task.designs, task.starts, task.answer, task.step, task.start, task.unbound,
          task.wanted, task.rivals, task.fit, task.area);
}

void fields(auto& archive, Either<SharedStart> auto& shared) { archive(shared.at, shared.start); }

void fields(auto& archive, Either<TaskResult> auto& result) {
  archive(result.key, result.error, result.seconds, result.points, result.profile);
}

}  // namespace tollsweep
