#include "tollsweep/study/planner.hpp"

#include <algorithm>

namespace tollsweep {

Planner::Planner(const Study& study, const Results& results, int workers)
    : study_(&study),
      results_(&results),
      list_(study),
      stretches_(workers),
      unvisited_(list_.size()),
      searches_(searches_of(study)),
      outstanding_(searches_.size()) {
  stretches_[0].end = list_.size();
  for (int search = 0; search < size_of(searches_); ++search) advance(search);
}

void Planner::advance(int search) {
  Needs needs = replay(*study_, searches_[search], *results_);
  outstanding_[search] = needs.tasks.size() + needs.awaited.size();
  for (const TaskKey& key : needs.awaited) waiting_.emplace(key.hash(), search);
  for (Task& task : needs.tasks) {
    waiting_.emplace(task.key.hash(), search);
    open_steps_ += task.key.is_search_step() ? 1 : 0;
    ready_.push_back(std::move(task));
  }
}

std::optional<Task> Planner::next(int worker) {
  if (!ready_.empty()) {
    Task task = std::move(ready_.front());
    ready_.pop_front();
    return task;
  }
  Stretch& own = stretches_[worker];
  while (unvisited_ > 0) {
    if (own.size() == 0) {
      Stretch& longest = *std::ranges::max_element(stretches_, {}, &Stretch::size);
      own = {longest.begin + longest.size() / 2, longest.end};
      longest.end = own.begin;
    }
    --unvisited_;
    const TaskKey key = list_[own.begin++];
    if (!results_->solved(key)) return Task{key};
  }
  return std::nullopt;
}

void Planner::finished(const TaskKey& key) {
  open_steps_ -= key.is_search_step() ? 1 : 0;
  if (waiting_.empty() || !results_->solved(key)) return;
  while (const auto node = waiting_.extract(key.hash())) {
    if (--outstanding_[node.mapped()] == 0) advance(node.mapped());
  }
}

}  // namespace tollsweep
