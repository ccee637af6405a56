#include "tollsweep/study/tasks/subset_search.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/study/claims.hpp"

namespace tollsweep {
namespace {

constexpr int kMostSwapRounds = 20;

struct BestSubset {
  Point point;
  Rivals rivals;
};

class SubsetReplay {
 public:
  SubsetReplay(const Study& study, const Scheme& scheme, Situation at, const Results& results,
               bool unbound, Needs& needs)
      : study_(study),
        scheme_(scheme),
        at_(at),
        results_(results),
        unbound_(unbound),
        needs_(needs) {}

  // For each size that has its results, the best of at most so many links. One more can do harm,
  // where tolls have a floor or a cost.
  std::vector<BestSubset> run() {
    std::vector<BestSubset> leaders;
    std::vector<Claim> claims;
    std::vector<BestSubset> by_size;
    for (size_ = 1; size_ <= scheme_.count; ++size_) {
      const std::optional<BestSubset> best =
          best_of_size(by_size.empty() ? Design() : roads_in(by_size.back()));
      if (!best) break;
      claims.push_back(claim_of(by_size.emplace_back(*best).point));
      leaders.emplace_back(by_size[judge(claims).winner]).rivals.hope = hope_;
    }
    return leaders;
  }

 private:
  Design roads_in(const BestSubset& subset) const {
    return on_roads(study_.network(), subset.point.design);
  }

  // Nothing where the round lacks results.
  std::optional<std::vector<Point>> round(TaskKind kind, const std::vector<Design>& designs,
                                          int wanted = 0) {
    const std::size_t before = needs_.tasks.size();
    std::vector<TaskKey> keys;
    std::set<std::uint64_t> seen;
    for (const Design& design : designs) {
      TaskKey key = trial_key(scheme_, at_, size_ - 1, hash_of(design.arcs, design.tolls),
                              unbound_ && kind == TaskKind::kTrial);
      key.kind = kind;
      if (!seen.insert(key.index).second) continue;
      keys.push_back(key);
      needs_.require(results_,
                     {.key = key, .designs = {design}, .unbound = unbound_, .wanted = wanted});
    }
    if (needs_.tasks.size() > before) return std::nullopt;
    std::vector<Point> points;
    points.reserve(keys.size());
    for (const TaskKey& key : keys) points.push_back(results_.points(key).at(0));
    return points;
  }

  std::optional<BestSubset> best_trial(const std::vector<Design>& starts) {
    const auto trials = round(TaskKind::kTrial, starts);
    if (!trials) return std::nullopt;
    const Ruling ruling = judge(*trials);
    hope_ = std::max(hope_, ruling.rivals.hope);
    return BestSubset{(*trials)[ruling.winner], ruling.rivals};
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

  // Each base with each of its most promising links added, but for those of `known`. Nothing where
  // the screenings lack results.
  std::optional<std::vector<Design>> additions(const std::vector<Design>& bases, int candidates,
                                               const std::vector<int>& known) {
    const auto screens = round(TaskKind::kScreen, bases, candidates);
    if (!screens) return std::nullopt;
    std::vector<Design> starts;
    for (int i = 0; i < size_of(bases); ++i) {
      std::vector<int> arcs = (*screens)[i].design.arcs;
      arcs.resize(std::min(candidates, size_of(arcs)));
      std::erase_if(arcs, [&](int arc) { return std::ranges::count(known, arc) > 0; });
      add_extensions(bases[i], arcs, starts);
    }
    return starts;
  }

  std::optional<BestSubset> best_of_all(const Design& smaller) {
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

  std::optional<BestSubset> best_of_size(const Design& smaller) {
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
    const auto added = additions({smaller}, links_to_add(study_), {});
    if (!added) return std::nullopt;
    sparse.insert(sparse.end(), added->begin(), added->end());
    std::optional<BestSubset> best = best_trial(sparse);
    for (int count = 0; best && size_ > 1 && count < kMostSwapRounds; ++count) {
      const Design held = roads_in(*best);
      std::vector<Design> rests(size_);
      for (int i = 0; i < size_; ++i) rests[i] = held.without(i);
      // Only a small network can afford to climb the same links from another start.
      std::erase_if(rests, [&](const Design& rest) {
        return large && std::ranges::is_permutation(rest.arcs, smaller.arcs);
      });
      const auto swaps = large ? additions(rests, 2, held.arcs) : additions(rests, 6, {});
      if (swaps && swaps->empty()) break;
      const std::optional<BestSubset> swapped = swaps ? best_trial(*swaps) : std::nullopt;
      if (!swapped) return std::nullopt;
      const Claim kept = claim_of(best->point);
      const Claim other = claim_of(swapped->point);
      if (judge(std::array{kept, other}).winner == 0 ||
          (kept.reached && other.shortfall == kept.shortfall && is_as_good(kept.value, other)))
        break;
      best = swapped;
    }
    return best;
  }

  const Study& study_;
  const Scheme& scheme_;
  Situation at_;
  const Results& results_;
  bool unbound_;
  Needs& needs_;
  int size_ = 0;
  double hope_ = -kInfinity;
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
  const auto key_of = [&](int link_set) { return optimum_key(study, scheme, at, link_set); };
  int open = 0;
  while (open < scheme.count && results.solved(key_of(open))) ++open;
  if (open == scheme.count) return {};
  Needs needs;
  std::vector<BestSubset> unbound;
  if (!scheme.brief.requirements.empty()) {
    unbound = SubsetReplay(study, scheme, at, results, true, needs).run();
    if (!needs.tasks.empty()) return needs;
  }
  const std::vector<BestSubset> best = SubsetReplay(study, scheme, at, results, false, needs).run();
  for (int set = open; set < size_of(best); ++set) {
    Task task{.key = key_of(set), .designs = {best[set].point.design}, .rivals = best[set].rivals};
    if (!unbound.empty()) task.designs.push_back(unbound[set].point.design);
    needs.require(results, std::move(task));
  }
  return needs;
}

}  // namespace tollsweep
