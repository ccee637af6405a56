#include "tollsweep/study/reporting/outcome.hpp"

#include <algorithm>

#include "tollsweep/study/calibration/fit_tasks.hpp"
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

// The tasks that searches end in.
void for_each_searched_task(const Study& study, const Scenario& scenario,
                            const std::function<void(const TaskKey&)>& visit) {
  const bool opens_set = !scenario.is_base() && scenario.member == 0;
  for (const Scheme& scheme : study.schemes) {
    for (int set = 0; (scheme.needs_search() || scheme.robust) && set < scheme.link_set_count();
         ++set) {
      for (const double alpha : study.alphas) {
        if (scheme.needs_search()) visit(optimum_key(study, scheme, {alpha, scenario.id}, set));
        if (scheme.robust) visit(regret_key(study, scheme, {alpha, scenario.id}, set));
        if (scheme.robust && opens_set)
          visit(compromise_key(study, scheme, *scenario.set, alpha, set));
      }
      if (scheme.robust) visit(robust_key(study, scheme, scenario.id, set));
    }
  }
}

// Whether a scenario's optimum is the task that failed, or may need it.
bool stops_optimum(const Scheme& scheme, Situation at, int link_set, const TaskKey& failed) {
  if (failed.kind == TaskKind::kOptimum) return failed.at == at && failed.link_set == link_set;
  const bool across_alphas = scheme.robust && scheme.kind == TollKind::kIndependent;
  return (failed.kind == TaskKind::kTrial || failed.kind == TaskKind::kScreen) &&
         failed.at == at.with(across_alphas ? failed.at.alpha : at.alpha);
}

// Whether a task that is left may need the one that failed.
bool may_need(const Study& study, const TaskKey& waiting, const TaskKey& failed) {
  if (waiting.scheme != failed.scheme || waiting.kind == TaskKind::kBaseline) return false;
  const auto stops = [&](Situation at) {
    return stops_optimum(study.scheme(waiting.scheme), at, waiting.link_set, failed);
  };
  const auto set_of = [&](const TaskKey& key) {
    return study.scenarios.with_id(key.at.scenario).set;
  };
  switch (waiting.kind) {
    case TaskKind::kOptimum:
      return stops(waiting.at) ||
             (study.scheme(waiting.scheme).seeks_area() && stops(waiting.at.base()));
    case TaskKind::kRegret:
    case TaskKind::kRobust:
      return stops(waiting.at.with(failed.at.alpha));
    case TaskKind::kProfile:
      return searches_from_profile(study, study.scheme(waiting.scheme), waiting.at) &&
             stops(waiting.at);
    case TaskKind::kFit:
      return failed.kind == TaskKind::kBaseline;
    case TaskKind::kDraw:
      return failed.kind != TaskKind::kDraw;
    case TaskKind::kKept:
      return stops(waiting.at.base());
    case TaskKind::kCompromise:
      if (set_of(failed) != set_of(waiting)) return stops(waiting.at.base());
      if (failed.kind != TaskKind::kKept && failed.kind != TaskKind::kCandidate)
        return stops(failed.at.with(waiting.at.alpha));
      return failed.at.alpha == waiting.at.alpha && failed.link_set == waiting.link_set;
    default:
      return false;
  }
}

// A failed step no longer matters once the search that it was for has ended without it.
bool still_matters(const Study& study, const Results& results, const TaskKey& step) {
  const Scheme& scheme = study.scheme(step.scheme);
  if (step.kind != TaskKind::kCandidate)
    return !results.solved(optimum_key(study, scheme, step.at, scheme.link_set_count() - 1));
  const ScenarioSet& set = *study.scenarios.with_id(step.at.scenario).set;
  return !results.solved(compromise_key(study, scheme, set, step.at.alpha, step.link_set));
}

}  // namespace

void for_each_reported_task(const Study& study, const std::function<void(const TaskKey&)>& visit) {
  const TaskList list(study);
  for (std::int64_t index = 0; index < list.size(); ++index) visit(list[index]);
  for_each_fit_task(study, visit);
  for (const Scenario& scenario : study.scenarios.all())
    for_each_searched_task(study, scenario, visit);
}

Outcome outcome_of(const Study& study, const Results& results) {
  Outcome outcome;

  for_each_reported_task(study, [&](const TaskKey& key) {
    const auto result = results.find(key);
    if (!result) {
      ++outcome.left;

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
  outcome.can_go_on = outcome.left > 0 && outcome.failures.empty();
  if (outcome.can_go_on || outcome.left == 0) return outcome;
  for_each_reported_task(study, [&](const TaskKey& key) {
    if (outcome.can_go_on || results.solved(key) || results.find(key)) return;
    outcome.can_go_on = std::ranges::none_of(outcome.failures, [&](const Failure& failure) {
      return may_need(study, key, failure.key);
    });
  });
  return outcome;
}

}  // namespace tollsweep
