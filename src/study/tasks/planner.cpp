#include "tollsweep/study/tasks/planner.hpp"

#include <algorithm>

#include "tollsweep/base/stopwatch.hpp"

namespace tollsweep {
namespace {

constexpr double kLongestCall = 0.1;   // In seconds.
constexpr int kMostSkipped = 1 << 20;  // Solved tasks, in one call.

bool is_shared(const Study& study, const TaskKey& key) {
  return key.kind == TaskKind::kBaseline && key.at.in_base() && shares_start(study, key.at.alpha);
}

}  // namespace

Planner::Planner(const Study& study, const Results& results, int workers)
    : study_(&study),
      results_(&results),
      list_(study),
      stretches_(workers),
      unvisited_(list_.size()),
      searches_(searches_of(study)),
      outstanding_(searches_.size()),
      news_(searches_.size()) {
  stretches_[0].end = list_.size();
  for (const double alpha : study.alphas) {
    if (!shares_start(study, alpha) || results.solved(baseline_key({alpha}))) continue;
    baselines_.push_back(baseline_key({alpha}));
    unshared_.insert(alpha);
  }
}

bool Planner::waits(const TaskKey& key) const {
  return !is_shared(*study_, key) &&
         (key.kind == TaskKind::kRobust ? !unshared_.empty() : unshared_.contains(key.at.alpha));
}

std::optional<Task> Planner::listed_task(const TaskKey& key) {
  if (is_shared(*study_, key) || results_->solved(key)) return std::nullopt;
  if (key.kind != TaskKind::kKept && key.kind != TaskKind::kProfile) return Task{key};
  const Scheme& scheme = study_->scheme(key.scheme);
  const bool is_kept = key.kind == TaskKind::kKept;
  if (!is_kept && !searches_from_profile(*study_, scheme, key.at)) return Task{key};
  const TaskKey optimum =
      optimum_key(*study_, scheme, is_kept ? key.at.base() : key.at, key.link_set);
  if (!results_->solved(optimum)) {
    aside_.emplace(optimum.hash(), key);
    return std::nullopt;
  }
  if (!is_kept) return Task{key};
  const auto [kept, is_new] = kept_.try_emplace(optimum.hash());
  if (is_new) kept->second = results_->points(optimum).at(0).design;
  return Task{key, {kept->second}};
}

void Planner::begin_searches() {
  for (const Stopwatch watch;
       ready_.empty() && begun_ < size_of(searches_) && watch.seconds() < kLongestCall;)
    advance(begun_++);
}

void Planner::advance(int search) {
  Needs needs = replay(*study_, searches_[search], *results_);
  news_[search] = std::move(needs.news);
  outstanding_[search] = needs.tasks.size() + needs.awaited.size();
  for (const TaskKey& key : needs.awaited) waiting_.emplace(key.hash(), search);
  for (Task& task : needs.tasks) {
    waiting_.emplace(task.key.hash(), search);
    open_steps_ += task.key.is_search_step() ? 1 : 0;
    ready_.push_back(std::move(task));
  }
}

std::optional<Task> Planner::next(int worker) {
  if (!baselines_.empty()) {
    const TaskKey key = baselines_.front();
    baselines_.pop_front();
    return Task{key};
  }
  begin_searches();
  if (!ready_.empty() && !waits(ready_.front().key)) {
    Task task = std::move(ready_.front());
    ready_.pop_front();
    return task;
  }
  Stretch& own = stretches_[worker];
  for (int skipped = 0; unvisited_ > 0; ++skipped) {
    skipping_ = skipped == kMostSkipped;
    if (skipping_) break;
    if (own.size() == 0) {
      Stretch& longest = *std::ranges::max_element(stretches_, {}, &Stretch::size);
      const std::int64_t middle = longest.begin + longest.size() / 2;
      const std::int64_t boundary = list_.nearest_boundary(middle);
      const bool near = 3 * std::abs(boundary - middle) < longest.size();
      own = {near && boundary < longest.end ? boundary : middle, longest.end};
      longest.end = own.begin;
    }
    const TaskKey key = list_[own.begin];
    if (waits(key)) break;
    --unvisited_;
    ++own.begin;
    if (std::optional<Task> task = listed_task(key)) return task;
  }
  return std::nullopt;
}

std::string Planner::news_of(const TaskKey& key) const {
  const auto found = waiting_.find(key.hash());
  return found == waiting_.end() ? "" : news_[found->second];
}

void Planner::finished(const TaskKey& key) {
  open_steps_ -= key.is_search_step() ? 1 : 0;
  if (is_shared(*study_, key)) unshared_.erase(key.at.alpha);
  if ((waiting_.empty() && aside_.empty()) || !results_->solved(key)) return;
  while (const auto node = aside_.extract(key.hash())) {
    if (std::optional<Task> task = listed_task(node.mapped())) ready_.push_back(std::move(*task));
  }
  while (const auto node = waiting_.extract(key.hash())) {
    if (--outstanding_[node.mapped()] == 0) advance(node.mapped());
  }
}

}  // namespace tollsweep
