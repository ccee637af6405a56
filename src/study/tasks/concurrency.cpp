#include "tollsweep/study/tasks/concurrency.hpp"

#include <algorithm>

#include "study/tasks/area_search.hpp"
#include "tollsweep/study/calibration/fit_tasks.hpp"
#include "tollsweep/study/tasks/task_list.hpp"

namespace tollsweep {
namespace {

// Origins times links. A task of this size takes some tens of megabytes, and its loops are long
// enough for one thread more.
constexpr double kSizePerThread = 2e6;
constexpr double kRouteSetFactor = 60;  // A route set's memory, over that of bushes or trees.

}  // namespace

// A baseline is no more than what the other tasks of its model wait for.
std::int64_t most_tasks_at_once(const Study& study) {
  const std::int64_t models = study.scenarios.size() * std::ssize(study.alphas);
  std::int64_t tasks = TaskList(study).size() - models + fit_task_count(study);
  for (const Scheme& scheme : study.schemes) {
    if (!scheme.needs_search()) continue;
    const int steps = scheme.kind == TollKind::kIndependent ? scheme.starts : size_of(scheme.arcs);
    tasks += models * (scheme.seeks_area() ? kAreasPerRound : steps);
  }
  return std::max(tasks, models);
}

int tasks_at_once(const Study& study, int threads) {
  const Network& network = study.network();
  const auto [least_alpha, most_alpha] = std::ranges::minmax(study.alphas);
  const bool has_routes = !study.model.trees() && most_alpha > 0;
  double size = 1.0 * size_of(origins_of(network)) * network.road_count();
  if (has_routes) size *= kRouteSetFactor;
  if (values_of_time_vary(network) && (has_routes || least_alpha == 0))
    size *= study.model.quantiles;
  return std::max(1, static_cast<int>(threads / std::ceil(size / kSizePerThread)));
}

}  // namespace tollsweep
