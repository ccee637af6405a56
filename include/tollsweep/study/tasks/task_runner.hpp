// Runs tasks. A result depends on the study and the task alone, never on what ran before.
#pragma once

#include <deque>
#include <memory>

#include "tollsweep/pricing/refinement.hpp"
#include "tollsweep/pricing/regret.hpp"
#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskRunner {
 public:
  explicit TaskRunner(std::shared_ptr<const Study> study) : study_(std::move(study)) {}

  // A task that throws gives a result with the cause.
  TaskResult run(const Task& task);

  // Recent problems are kept, so that their routes and baselines serve many tasks.
  std::shared_ptr<TollProblem> problem(Situation at);

 private:
  Start start_for(Situation at, const Network& network);
  std::vector<Point> solve(const Task& task, std::vector<Point>& profile_points);
  Point baseline(TollProblem& problem, const Scenario& scenario) const;
  std::vector<Point> profile(TollProblem& problem, const Scheme& scheme, const TaskKey& key,
                             std::vector<Estimate>& estimates, KnownScores* scores = nullptr) const;
  Point optimum(TollProblem& problem, const Scheme& scheme, const Task& task,
                std::vector<Point>& profile_points) const;
  std::vector<Point> regret(TollProblem& problem, const Scheme& scheme, const Task& task,
                            std::vector<Estimate>& estimates) const;
  Point robust(const Scheme& scheme, const Task& task);

  std::shared_ptr<const Study> study_;
  std::deque<std::pair<Situation, std::shared_ptr<TollProblem>>> problems_;
  std::map<double, Vector> base_starts_;   // By alpha.
  std::vector<SharedStart> given_starts_;  // Of the latest task.
};

}  // namespace tollsweep
