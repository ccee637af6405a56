#include "tollsweep/study/tasks/planner.hpp"

#include <gtest/gtest.h>

#include "support/fixtures.hpp"
#include "tollsweep/store/file/journal.hpp"
#include "tollsweep/study/reporting/outcome.hpp"
#include "tollsweep/study/tasks/task_runner.hpp"

namespace tollsweep {
namespace {

const char* const kStudy = R"(
alpha: [0, 0.05]
schemes:
  - {name: curve, links: [1, 2], toll: each, profile: {from: 0, to: 4, points: 40}, optimize: {max: 4, robust: true}}
  - {name: pair, links: [1, 3], toll: independent, optimize: {max: 4, starts: 2, robust: true}}
  - {name: where, links: [1, 3, 5], toll: best, count: 2, search: greedy, optimize: {max: 4}}
)";

// Workers ask in a random order, and now and then lose a task. Returns every reported result.
std::string run_with(const std::shared_ptr<const Study>& study, int workers) {
  Journal journal;
  Planner planner(*study, journal, workers);
  std::deque<TaskRunner> runners;
  while (size_of(runners) < workers) runners.emplace_back(study);
  Random random(workers);
  while (true) {
    const auto worker = static_cast<int>(random() % workers);
    const std::optional<Task> task = planner.next(worker);
    if (!task) break;
    EXPECT_FALSE(journal.solved(task->key));
    if (random.uniform() < 0.2) {
      planner.give_back(*task);
      continue;
    }
    journal.add(runners[worker].run(*task));
    planner.finished(task->key);
  }
  const Outcome outcome = outcome_of(*study, journal);
  EXPECT_TRUE(outcome.complete());
  EXPECT_EQ(outcome.done, reported_task_count(*study));
  std::string bytes;
  for_each_reported_task(*study, [&](const TaskKey& key) { bytes += encode(journal.points(key)); });
  return bytes;
}

TEST(Planner, ResultsOnSampledRoutesDoNotDependOnTheSchedule) {
  const auto study = std::make_shared<const Study>(study_of(grid_network(4, 4, 1), kStudy));
  EXPECT_TRUE(run_with(study, 1) == run_with(study, 7));
}

TEST(Planner, AFailedStepHaltsItsSearchAlone) {
  const auto study = std::make_shared<const Study>(study_of(
      chapter_network(),
      "alpha: [1, 3]\nschemes: [{name: a, links: [4, 7], toll: independent, optimize: {max: 1}}]"));
  Journal journal;
  Planner planner(*study, journal, 1);
  TaskRunner runner(study);
  while (const auto task = planner.next(0)) {
    const bool fails = task->key.at.alpha == 1 && task->key.index == 3;
    journal.add(fails ? TaskResult{task->key, "broken", 0, {}} : runner.run(*task));
    planner.finished(task->key);
  }
  const Outcome outcome = outcome_of(*study, journal);
  EXPECT_EQ(outcome.done, 3);
  EXPECT_EQ(outcome.left, 1);
  EXPECT_EQ(outcome.failures.at(0).error, "broken");
  EXPECT_FALSE(outcome.can_go_on);
  EXPECT_EQ(Planner(*study, journal, 1).next(0).value().key.index, 3U);
}

TEST(Planner, TwoWorkersDoNotShareAScenario) {
  const Study study = study_of(chapter_network(), R"(
alpha: 1
schemes: [{name: a, links: [4], profile: [0.1], optimize: {max: 1}}]
scenarios: [{name: growth, demand_scale: [1.1, 1.2, 1.3, 1.4]}])");
  const Journal journal;
  Planner planner(study, journal, 2);
  const TaskKey first = planner.next(1).value().key;
  EXPECT_EQ(first.kind, TaskKind::kBaseline);
  EXPECT_FALSE(first.at.in_base());
}

TEST(Planner, AFailedOptimumOfBaseHaltsOnlyTheDesignsThatNeedIt) {
  const auto study = std::make_shared<const Study>(study_of(chapter_network(), R"(
alpha: 1
schemes: [{name: a, links: [4], optimize: {max: 1, robust: true}}]
scenarios: [{name: growth, demand_scale: [1.1, 1.2]}])"));
  Journal journal;
  TaskRunner runner(study);
  const auto run = [&](bool base_fails) {
    Planner planner(*study, journal, 1);
    while (const auto task = planner.next(0)) {
      const bool fails =
          base_fails && task->key.kind == TaskKind::kOptimum && task->key.at.in_base();
      journal.add(fails ? TaskResult{task->key, "broken", 0, {}} : runner.run(*task));
      planner.finished(task->key);
    }
    return outcome_of(*study, journal);
  };
  const Outcome halted = run(true);
  EXPECT_EQ(halted.left,
            5);  // Two kept designs, the set's robust one, and base's two across alphas.
  EXPECT_FALSE(halted.can_go_on);
  const Outcome resumed = run(false);
  EXPECT_TRUE(resumed.complete());
  EXPECT_EQ(resumed.done, reported_task_count(*study));
}

}  // namespace
}  // namespace tollsweep
