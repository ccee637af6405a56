#include "tollsweep/study/reporting/outcome.hpp"

#include <algorithm>

#include "tollsweep/study/tasks/task_list.hpp"

namespace tollsweep {
namespace {

void inspect(const Study& study, const TaskResult& result, Outcome& outcome) {
  const auto unconverged = std::ranges::count(result.points, false, &Point::converged);
  outcome.unconverged += unconverged;
  if (unconverged > 0 && outcome.unconverged_examples.size() < 3) {
    outcome.unconverged_examples.push_back(describe(study, result.key));
  }
  for (const Point& point : result.points) {
    if (result.key.kind == TaskKind::kBaseline) {
      outcome.worst_flow_error = std::fmax(outcome.worst_flow_error, point.get("flow_error"));
    }
    if (!(point.get("missed_share") > study.model.missed_share)) continue;
    ++outcome.above_missed_target;
    outcome.worst_missed_share = std::max(outcome.worst_missed_share, point.get("missed_share"));
  }
}

// The tasks that wait on others.
void for_each_dependent_task(const Study& study, const std::function<void(const TaskKey&)>& visit) {
  for (const Scheme& scheme : study.schemes) {
    for (int set = 0; (scheme.needs_search() || scheme.robust) && set < scheme.link_set_count();
         ++set) {
      for (const double alpha : study.alphas) {
        if (scheme.needs_search()) visit(optimum_key(study, scheme, alpha, set));
        if (scheme.robust) visit(regret_key(study, scheme, alpha, set));
      }
      if (scheme.robust) visit(robust_key(study, scheme, set));
    }
  }
}

// Whether a task that waits on others may need the one that failed.
bool may_need(const Study& study, const TaskKey& waiting, const TaskKey& failed) {
  if (waiting.scheme != failed.scheme) return false;
  const bool of_one_alpha = waiting.kind == TaskKind::kOptimum;
  if (!failed.is_search_step()) {
    return failed.kind == TaskKind::kOptimum && !of_one_alpha &&
           waiting.link_set == failed.link_set;
  }
  const Scheme& scheme = study.scheme(waiting.scheme);
  const bool across_alphas =
      !of_one_alpha || (scheme.robust && scheme.kind == TollKind::kIndependent);
  return across_alphas || waiting.alpha == failed.alpha;
}

// A failed step no longer matters once the search that it was for has ended without it.
bool still_matters(const Study& study, const Results& results, const TaskKey& step) {
  const Scheme& scheme = study.scheme(step.scheme);
  return !results.solved(optimum_key(study, scheme, step.alpha, scheme.link_set_count() - 1));
}

}  // namespace

void for_each_reported_task(const Study& study, const std::function<void(const TaskKey&)>& visit) {
  const TaskList list(study);
  for (std::int64_t index = 0; index < list.size(); ++index) visit(list[index]);
  for_each_dependent_task(study, visit);
}

Outcome outcome_of(const Study& study, const Results& results) {
  Outcome outcome;
  const std::int64_t listed = TaskList(study).size();
  std::int64_t visited = 0;
  for_each_reported_task(study, [&](const TaskKey& key) {
    const bool needs_nothing = visited++ < listed;
    const auto result = results.find(key);
    if (!result) {
      ++outcome.left;
      outcome.can_go_on = outcome.can_go_on || needs_nothing;
    } else if (!result->error.empty()) {
      outcome.failures.push_back({key, result->error});
    } else {
      ++outcome.done;
      inspect(study, *result, outcome);
    }
  });
  for (const TaskKey& key : results.failed()) {
    if (!key.is_search_step() || !still_matters(study, results, key)) continue;
    if (const auto result = results.find(key)) outcome.failures.push_back({key, result->error});
  }
  for_each_dependent_task(study, [&](const TaskKey& key) {
    if (outcome.can_go_on || results.solved(key) || results.find(key)) return;
    outcome.can_go_on = std::ranges::none_of(outcome.failures, [&](const Failure& failure) {
      return may_need(study, key, failure.key);
    });
  });
  return outcome;
}

}  // namespace tollsweep
