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
  std::shared_ptr<TollProblem> problem(double alpha);

 private:
  std::vector<Point> solve(const Task& task);
  Point baseline(TollProblem& problem) const;
  std::vector<Point> profile(TollProblem& problem, const Scheme& scheme, const TaskKey& key,
                             std::vector<Estimate>& estimates) const;
  Point optimum(TollProblem& problem, const Scheme& scheme, const Task& task) const;
  std::vector<Point> regret(TollProblem& problem, const Scheme& scheme, const Task& task,
                            std::vector<Estimate>& estimates) const;
  Point robust(const Scheme& scheme, const Task& task);

  std::shared_ptr<const Study> study_;
  std::deque<std::pair<double, std::shared_ptr<TollProblem>>> problems_;
  std::map<double, Vector> starts_;  // By alpha.
};

}  // namespace tollsweep
