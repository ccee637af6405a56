#include "tollsweep/study/tasks/task_list.hpp"

#include <algorithm>

#include "tollsweep/study/calibration/fit_tasks.hpp"

namespace tollsweep {

TaskList::TaskList(const Study& study)
    : study_(&study), base_(layout_of(study, true)), other_(layout_of(study, false)) {}

TaskList::Layout TaskList::layout_of(const Study& study, bool in_base) {
  Layout layout;
  for (const Scheme& scheme : study.schemes) {
    const std::int64_t length = scheme.run_length;
    const Part part{&scheme, layout.size, scheme.has_optimum() && !scheme.needs_search() ? 1 : 0,
                    (scheme.profile.size() + length - 1) / length,
                    scheme.optimize && !in_base ? 1 : 0};
    if (part.per_link_set() == 0) continue;
    layout.parts.push_back(part);
    layout.size += scheme.link_set_count() * part.per_link_set();
  }
  return layout;
}

TaskKey TaskList::operator[](std::int64_t index) const {
  const std::int64_t alphas = std::ssize(study_->alphas);
  const bool in_base = index < base_.size * alphas;
  const Layout& layout = in_base ? base_ : other_;
  if (!in_base) index += (other_.size - base_.size) * alphas;
  const std::int64_t situation = index / layout.size;
  const Situation at{study_->alphas[situation % alphas],
                     study_->scenarios[static_cast<int>(situation / alphas)].id};
  index %= layout.size;
  if (index == 0) return baseline_key(at);
  const Part& part = *std::prev(std::ranges::upper_bound(layout.parts, index, {}, &Part::begin));
  const Scheme& scheme = *part.scheme;
  const auto link_set = static_cast<int>((index - part.begin) / part.per_link_set());
  const std::int64_t run = (index - part.begin) % part.per_link_set() - part.optima;
  if (run < 0) return optimum_key(*study_, scheme, at, link_set);
  return run < part.runs ? profile_key(scheme, at, link_set, run * scheme.run_length)
                         : kept_key(*study_, scheme, at, link_set);
}

std::int64_t TaskList::nearest_boundary(std::int64_t index) const {
  const std::int64_t of_base = base_.size * std::ssize(study_->alphas);
  const std::int64_t begin = index < of_base ? 0 : of_base;
  const std::int64_t step = index < of_base ? base_.size : other_.size;
  return begin + (index - begin + step / 2) / step * step;
}

std::int64_t reported_task_count(const Study& study) {
  const std::int64_t alphas = std::ssize(study.alphas);
  const std::int64_t scenarios = study.scenarios.size();
  const std::int64_t sets = std::ssize(study.scenarios.sets());
  std::int64_t count = TaskList(study).size() + fit_task_count(study);
  for (const Scheme& scheme : study.schemes) {
    if (scheme.needs_search()) count += scenarios * alphas * scheme.link_set_count();
    if (scheme.robust)
      count += (scenarios * (alphas + 1) + sets * alphas) * scheme.link_set_count();
  }
  return count;
}

}  // namespace tollsweep
