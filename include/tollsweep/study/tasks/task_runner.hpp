// Runs tasks. A result depends on the study and the task alone, never on what ran before.
// Several threads may use one runner, and then share its models.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "tollsweep/calibration/unknowns.hpp"
#include "tollsweep/pricing/scoring/refinement.hpp"
#include "tollsweep/pricing/search/regret.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskRunner {
 public:
  explicit TaskRunner(std::shared_ptr<const Study> study);

  // Takes the task's starts, which those after it may need too. `run` does so if this has not.
  void take_starts(const Task& task);

  // A task that throws gives a result with the cause.
  TaskResult run(const Task& task);

  // Recent problems are kept, so that their routes and baselines serve many tasks.
  std::shared_ptr<TollProblem> problem(Situation at);

 private:
  Vector known_start(Situation at);
  Start start_for(Situation at, const Network& network);
  std::vector<Point> solve(const Task& task, std::vector<Point>& profile_points);
  Point baseline(TollProblem& problem, const Scenario& scenario) const;
  std::vector<Point> profile(TollProblem& problem, const Scheme& scheme, const TaskKey& key,
                             bool with_slopes, std::vector<Estimate>& estimates,
                             KnownScores* scores = nullptr) const;
  Point optimum(TollProblem& problem, const Scheme& scheme, const Task& task,
                std::vector<Point>& profile_points) const;
  std::vector<Point> regret(TollProblem& problem, const Scheme& scheme, const Task& task,
                            std::vector<Estimate>& estimates) const;
  Point robust(const Scheme& scheme, const Task& task);

  std::shared_ptr<const Study> study_;
  Memo<Situation, TollProblem> problems_;
  Lazy<Unknowns> unknowns_;             // Of a calibration.
  std::mutex mutex_;                    // Of the next.
  std::map<Situation, Vector> starts_;  // Those of base are kept, and others while their tasks run.
};

}  // namespace tollsweep
