#include "tollsweep/study/tasks/task_list.hpp"

#include <algorithm>

namespace tollsweep {

TaskList::TaskList(const Study& study) : study_(&study) {
  for (const Scheme& scheme : study.schemes) {
    if (scheme.needs_search()) continue;
    const std::int64_t length = scheme.run_length;
    const Part part{&scheme, per_alpha_, scheme.has_optimum() ? 1 : 0,
                    (scheme.profile.size() + length - 1) / length};
    parts_.push_back(part);
    per_alpha_ += scheme.link_set_count() * (part.optima + part.runs);
  }
}

TaskKey TaskList::operator[](std::int64_t index) const {
  const double alpha = study_->alphas[index / per_alpha_];
  index %= per_alpha_;
  if (index == 0) return baseline_key(alpha);
  const Part& part = *std::prev(std::ranges::upper_bound(parts_, index, {}, &Part::begin));
  const auto link_set = static_cast<int>((index - part.begin) / (part.optima + part.runs));
  const std::int64_t run = (index - part.begin) % (part.optima + part.runs) - part.optima;
  return run < 0 ? optimum_key(*study_, *part.scheme, alpha, link_set)
                 : profile_key(*part.scheme, alpha, link_set, run * part.scheme->run_length);
}

std::int64_t reported_task_count(const Study& study) {
  const std::int64_t alphas = std::ssize(study.alphas);
  std::int64_t count = TaskList(study).size();
  for (const Scheme& scheme : study.schemes) {
    if (scheme.needs_search()) count += alphas * scheme.link_set_count();
    if (scheme.robust) count += (alphas + 1) * scheme.link_set_count();
  }
  return count;
}

}  // namespace tollsweep
