#include "tollsweep/study/tasks/subset_search.hpp"

#include <algorithm>
#include <set>

namespace tollsweep {
namespace {

constexpr int kMostSwapRounds = 20;

class SubsetReplay {
 public:
  SubsetReplay(const Study& study, const Scheme& scheme, Situation at, const Results& results)
      : study_(study), scheme_(scheme), at_(at), results_(results) {}

  Needs run() {
    Design smaller;
    std::optional<Point> leader;  // Where tolls have a floor, one more can do harm.
    for (size_ = 1; size_ <= scheme_.count; ++size_) {
      const std::optional<Point> best = best_of_size(smaller);
      if (!best) break;
      smaller = best->design;
      // With a cost for each link, every size shows what it pays.
      if (!leader || !leader->converged() || scheme_.brief.collection.per_link > 0 ||
          gain_over(*best, *leader) >= 0)
        leader = best;
      needs_.require(results_, {optimum_key(study_, scheme_, at_, size_ - 1), {leader->design}});
    }
    return std::move(needs_);
  }

 private:
  // Nothing where the round lacks results.
  std::optional<std::vector<TaskKey>> round(TaskKind kind, const std::vector<Design>& designs) {
    const std::size_t before = needs_.tasks.size();
    std::vector<TaskKey> keys;
    std::set<std::uint64_t> seen;
    for (const Design& design : designs) {
      const TaskKey key{kind, scheme_.id, at_, size_ - 1, hash_of(design.arcs, design.tolls)};
      if (!seen.insert(key.index).second) continue;
      keys.push_back(key);
      needs_.require(results_, {key, {design}});
    }
    if (needs_.tasks.size() > before) return std::nullopt;
    return keys;
  }

  std::optional<Point> best_trial(const std::vector<Design>& starts) {
    const auto keys = round(TaskKind::kTrial, starts);
    if (!keys) return std::nullopt;
    return best_of(*keys, results_);
  }

  void add_extensions(const Design& base, const std::vector<int>& arcs,
                      std::vector<Design>& starts) const {
    for (const int arc : arcs) {
      if (std::ranges::count(base.arcs, arc) > 0) continue;
      Design& start = starts.emplace_back(base);
      start.arcs.push_back(arc);
      start.tolls.push_back(scheme_.search.min);
    }
  }

  // Each base with each of its most promising links added.
  std::optional<Point> best_addition(const std::vector<Design>& bases, int candidates,
                                     std::vector<Design> starts = {}) {
    const auto screens = round(TaskKind::kScreen, bases);
    if (!screens) return std::nullopt;
    for (int i = 0; i < size_of(bases); ++i) {
      std::vector<int> arcs = results_.points((*screens)[i]).at(0).design.arcs;
      arcs.resize(std::min(candidates, size_of(arcs)));
      add_extensions(bases[i], arcs, starts);
    }
    return best_trial(starts);
  }

  std::optional<Point> best_of_all(const Design& smaller) {
    std::vector<Design> starts;
    add_extensions(smaller, scheme_.arcs, starts);
    std::vector<char> taken(scheme_.arcs.size());
    std::fill_n(taken.begin(), size_, 1);
    do {
      std::vector<int> arcs;
      for (int i = 0; i < size_of(taken); ++i) {
        if (taken[i] != 0) arcs.push_back(scheme_.arcs[i]);
      }
      starts.push_back(Design::uniform(arcs, scheme_.search.min));
    } while (std::prev_permutation(taken.begin(), taken.end()));
    return best_trial(starts);
  }

  std::optional<Point> best_of_size(const Design& smaller) {
    if (is_exhaustive(study_, scheme_, size_)) return best_of_all(smaller);
    const bool large = is_large(study_.network());
    std::vector<Design> sparse;
    if (size_ > 1) {
      const TaskKey key = sparse_starts_key(scheme_, at_);
      needs_.require(results_, {key});
      if (!results_.solved(key)) return std::nullopt;
      for (const Point& point : results_.points(key)) {
        if (size_of(point.design.arcs) == size_) sparse.push_back(point.design);
      }
    }
    std::optional<Point> best = best_addition({smaller}, large ? 8 : kScreenedLinks, sparse);
    for (int count = 0; best && size_ > 1 && count < kMostSwapRounds; ++count) {
      std::vector<Design> rests(size_);
      for (int i = 0; i < size_; ++i) rests[i] = best->design.without(i);
      const std::optional<Point> swapped = best_addition(rests, large ? 2 : 6);
      if (!swapped) return std::nullopt;
      const double least_gain =
          std::fmax(1e-7 * std::abs(best->get("objective")), 0.5 * best->get("benefit_error"));
      if (gain_over(*swapped, *best) <= least_gain) break;
      best = swapped;
    }
    return best;
  }

  const Study& study_;
  const Scheme& scheme_;
  Situation at_;
  const Results& results_;
  int size_ = 0;
  Needs needs_;
};

}  // namespace

double subset_count(int links, int size) {
  double count = 1;
  for (int i = 1; i <= size; ++i) count = count * (links - size + i) / i;
  return count;
}

bool is_exhaustive(const Study& study, const Scheme& scheme, int size) {
  if (scheme.subset_search != SubsetSearch::kAuto) {
    return scheme.subset_search == SubsetSearch::kExhaustive;
  }
  const double few = is_large(study.network()) ? 100 : 1000;
  return subset_count(size_of(scheme.arcs), size) <= few;
}

Needs replay_subset_search(const Study& study, const Scheme& scheme, Situation at,
                           const Results& results) {
  return SubsetReplay(study, scheme, at, results).run();
}

}  // namespace tollsweep
