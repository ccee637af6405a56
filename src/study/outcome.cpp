#include "tollsweep/study/outcome.hpp"

#include <algorithm>

#include "tollsweep/study/search.hpp"
#include "tollsweep/study/task_list.hpp"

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
      outcome.worst_flow_error = std::fmax(outcome.worst_flow_error, point.get(Point::kFlowError));
    }
    if (!(point.missed_share > study.model.missed_share)) continue;
    ++outcome.above_missed_target;
    outcome.worst_missed_share = std::max(outcome.worst_missed_share, point.missed_share);
  }
}

}  // namespace

void for_each_reported_task(const Study& study, const std::function<void(const TaskKey&)>& visit) {
  const TaskList list(study);
  for (std::int64_t index = 0; index < list.size(); ++index) visit(list[index]);
  for (const auto& [kind, scheme, alpha, link_set] : searches_of(study)) {
    if (kind != Search::Kind::kRobust) {
      for (int set = 0; set < scheme->link_set_count(); ++set) {
        visit(optimum_key(*scheme, alpha, set));
      }
      continue;
    }
    for (const double each : study.alphas) visit(regret_key(study, *scheme, each, link_set));
    visit(robust_key(study, *scheme, link_set));
  }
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
  for (const Search& search : searches_of(study)) {
    for (const Task& task : replay(study, search, results).tasks) {
      const auto result = results.find(task.key);
      outcome.can_go_on = outcome.can_go_on || !result;
      if (!task.key.is_search_step()) continue;
      if (result) {
        outcome.failures.push_back({task.key, result->error});
      } else {
        ++outcome.open_steps;
      }
    }
  }
  return outcome;
}

}  // namespace tollsweep
