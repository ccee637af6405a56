// The tasks that need no earlier result, numbered without being stored. Tasks that can share routes
// and baselines are neighbours, and the longest task of a link set comes first.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskList {
 public:
  explicit TaskList(const Study& study);

  std::int64_t size() const { return per_alpha_ * std::ssize(study_->alphas); }
  TaskKey operator[](std::int64_t index) const;

 private:
  struct Part {
    const Scheme* scheme;
    std::int64_t begin;   // Within an alpha.
    std::int64_t optima;  // Per link set, like `runs`.
    std::int64_t runs;
  };

  const Study* study_;
  std::vector<Part> parts_;
  std::int64_t per_alpha_ = 1;
};

// The number of tasks whose results a study reports. The steps of searches come on top.
std::int64_t reported_task_count(const Study& study);

}  // namespace tollsweep
