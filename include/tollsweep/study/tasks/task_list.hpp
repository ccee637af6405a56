// The tasks that need no search, numbered without being stored. Tasks that can share a model are
// neighbours, and the longest task of a link set comes first. A kept design needs the optimum of
// base, and the rest need no earlier result.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

class TaskList {
 public:
  explicit TaskList(const Study& study);

  std::int64_t size() const {
    return (base_.size + (study_->scenarios.size() - 1) * other_.size) * std::ssize(study_->alphas);
  }
  TaskKey operator[](std::int64_t index) const;

  // The nearest index at which a situation's tasks begin, or the list ends.
  std::int64_t nearest_boundary(std::int64_t index) const;

 private:
  struct Part {
    const Scheme* scheme;
    std::int64_t begin;
    std::int64_t optima;  // These three are per link set.
    std::int64_t runs;
    std::int64_t kept;

    std::int64_t per_link_set() const { return optima + runs + kept; }
  };

  // The tasks of one situation, after its baseline.
  struct Layout {
    std::vector<Part> parts;
    std::int64_t size = 1;
  };

  static Layout layout_of(const Study& study, bool in_base);

  const Study* study_;
  Layout base_;
  Layout other_;
};

// The number of tasks whose results a study reports. The steps of searches come on top.
std::int64_t reported_task_count(const Study& study);

}  // namespace tollsweep
