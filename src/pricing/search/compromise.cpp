#include "tollsweep/pricing/search/compromise.hpp"

#include <algorithm>
#include <array>
#include <boost/math/tools/minima.hpp>
#include <map>

#include "tollsweep/base/lists.hpp"
#include "tollsweep/pricing/search/contest.hpp"
#include "tollsweep/pricing/search/several/box_search.hpp"

namespace tollsweep {
namespace {

// The promise worth one more round, as a share of the mean own benefit. It doubles each round,
// since a jagged curve always promises a little more, and ends at a third of a percent.
constexpr double kFirstPromise = 1e-7;
constexpr int kMostRounds = 16;
constexpr int kMostLevels = 256;  // Of each kind, at which the traces are compared.

constexpr int kMostOwnStarts = 8;
constexpr int kMostMeanStarts = 4;
constexpr int kMostClimbs = 10;
constexpr double kSettledShare = 1e-3;  // Of the mean own benefit: what a last climb may gain.
// As shares of the worst regret, climb by climb.
constexpr std::array kSoftness = {0.1, 0.02, 0.004};

double size_of_stakes(const Stakes& stakes) {
  double total = 0;
  for (const double benefit : stakes.best) total += std::abs(benefit);
  return total / size_of(stakes.best);
}

// The mean benefit, or minus the worst regret. `benefit_in` takes a scenario's place.
double value_of(const Stakes& stakes, auto benefit_in) {
  double total = 0;
  double worst = -kInfinity;
  for (int i = 0; i < size_of(stakes.best); ++i) {
    const double benefit = benefit_in(i);
    total += benefit;
    worst = std::max(worst, stakes.best[i] - benefit);
  }
  return stakes.by_regret ? -worst : total / size_of(stakes.best);
}

// The designs that a search has tried.
class Tried {
 public:
  Tried(const Stakes& stakes, const SearchOptions& search) : stakes_(stakes), search_(search) {}

  // The doubt says when to stop. Among tolls on the same arcs, any gain will do.
  void add(const Design& design, const Merit& merit) {
    designs_.push_back(design);
    claims_.push_back({merit.value, 0, design.tolled_count(), merit.converged,
                       merit.converged ? -kInfinity : merit.hope});
  }

  const Design& best_design() const { return designs_[judge(claims_).winner]; }
  double best_value() const { return claims_[judge(claims_).winner].value; }

  Compromise result(bool settled) const {
    const Ruling among_tolls = judge(claims_);
    Claim best = claims_[among_tolls.winner];
    best.doubt = stakes_.doubt;
    best.hope = among_tolls.rivals.hope;
    const Claim no_toll{value_of(stakes_, [](int) { return 0.0; })};
    const Ruling ruling = judge(std::array{best}, search_, no_toll);
    const Design& design = designs_[among_tolls.winner];
    if (ruling.winner == Ruling::kNoToll)
      return {Design::uniform(design.arcs, 0), settled && !ruling.in_doubt};
    return {design, settled && best.reached && !ruling.in_doubt};
  }

 private:
  const Stakes& stakes_;
  const SearchOptions& search_;
  std::vector<Design> designs_;
  std::vector<Claim> claims_;
};

// Where the traces have samples, and above all their tops, which may be at cliffs; and in between.
Vector levels_to_compare(const std::vector<Trace>& traces) {
  Vector tops, sampled;
  for (const Trace& trace : traces) {
    tops.push_back(trace.levels[std::ranges::max_element(trace.benefits) - trace.benefits.begin()]);
    sampled.insert(sampled.end(), trace.levels.begin(), trace.levels.end());
  }
  Vector levels = spread_out(distinct(std::move(sampled)), kMostLevels);
  for (int i = size_of(levels) - 1; i > 0; --i) levels.push_back(0.5 * (levels[i - 1] + levels[i]));
  for (const double top : spread_out(distinct(std::move(tops)), kMostLevels)) levels.push_back(top);
  return distinct(std::move(levels));
}

struct Promise {
  double level;
  double merit;
};

Promise most_promising(const Stakes& stakes, const std::vector<Trace>& traces,
                       const Vector& levels) {
  const auto shortfall = [&](double level) {
    return -value_of(stakes, [&](int i) { return traces[i].at(level); });
  };
  Vector shortfalls(levels.size());
  std::ranges::transform(levels, shortfalls.begin(), shortfall);
  const auto at = static_cast<int>(std::ranges::min_element(shortfalls) - shortfalls.begin());
  Promise best{levels[at], -shortfalls[at]};
  // Some levels are all but equal, so the top may lie beyond the nearest neighbours.
  constexpr double kLeastReach = 1e-3;
  const auto below = std::ranges::upper_bound(levels, best.level * (1 - kLeastReach));
  const auto above = std::ranges::lower_bound(levels, best.level * (1 + kLeastReach));
  const double low = std::min(below == levels.begin() ? levels.front() : *std::prev(below),
                              levels[std::max(at - 1, 0)]);
  const double high = std::max(above == levels.end() ? levels.back() : *above,
                               levels[std::min(at + 1, size_of(levels) - 1)]);
  constexpr int kBits = 26;
  const auto [share, least] = boost::math::tools::brent_find_minima(
      [&](double part) { return shortfall(std::lerp(low, high, part)); }, 0.0, 1.0, kBits);
  return -least > best.merit ? Promise{std::lerp(low, high, share), -least} : best;
}

}  // namespace

Merit Stakes::merit_of(std::span<const Gain> gains, double softness) const {
  const double value = value_of(*this, [&](int i) { return gains[i].benefit; });
  Merit merit{value, std::ranges::all_of(gains, &Gain::converged),
              value_of(*this, [&](int i) { return gains[i].hope; }), value,
              Vector(gains[0].gradient.size())};
  Vector weights(gains.size(), 1.0);
  if (by_regret && softness > 0) {
    for (int i = 0; i < size_of(gains); ++i)
      weights[i] = std::exp((best[i] - gains[i].benefit + value) / softness);
    merit.smooth_value -= softness * std::log(sum(weights));
  }
  const double weight = sum(weights);
  for (int i = 0; i < size_of(gains); ++i) {
    for (int arc = 0; arc < size_of(merit.gradient); ++arc)
      merit.gradient[arc] += weights[i] / weight * gains[i].gradient[arc];
  }
  return merit;
}

Compromise compromise_level(const Stakes& stakes, std::vector<Trace> traces, const Design& start,
                            const SearchOptions& search,
                            const std::function<std::vector<Gain>(const Design&)>& gains_of) {
  Vector levels = levels_to_compare(traces);
  Tried tried(stakes, search);
  Design design = start;
  for (int round = 0; round < kMostRounds; ++round) {
    const double level = design.tolls.front();
    const std::vector<Gain> gains = gains_of(design);
    tried.add(design, stakes.merit_of(gains, 0));
    for (int i = 0; i < size_of(traces); ++i) {
      const bool has_slopes = !std::isnan(traces[i].slopes.front());
      traces[i].add(level, gains[i].benefit,
                    has_slopes ? sum(gains[i].gradient) : traces[i].slopes.front());
    }
    levels.push_back(level);
    levels = distinct(std::move(levels));
    const Promise next = most_promising(stakes, traces, levels);
    const double least =
        std::max(stakes.doubt, std::ldexp(kFirstPromise, round) * size_of_stakes(stakes));
    if (next.merit <= tried.best_value() + least) return tried.result(true);
    design = Design::uniform(start.arcs, std::clamp(next.level, search.min, search.max));
  }
  return tried.result(false);
}

std::vector<Design> compromise_starts(const std::vector<Design>& optima) {
  std::map<std::vector<int>, std::vector<const Design*>> by_arcs;
  for (const Design& design : optima) by_arcs[design.arcs].push_back(&design);
  std::vector<std::vector<const Design*>> groups;
  groups.reserve(by_arcs.size());
  for (auto& [arcs, group] : by_arcs) groups.push_back(std::move(group));
  std::ranges::stable_sort(groups, std::greater(), [](const auto& group) { return group.size(); });
  groups.resize(std::min(kMostMeanStarts, size_of(groups)));
  std::vector<Design> starts = spread_out(optima, kMostOwnStarts);
  for (const std::vector<const Design*>& group : groups) {
    Design& mean = starts.emplace_back(*group.front());
    for (int count = 1; count < size_of(group); ++count) {
      for (int i = 0; i < size_of(mean.tolls); ++i)
        mean.tolls[i] = std::lerp(mean.tolls[i], group[count]->tolls[i], 1.0 / (count + 1));
    }
  }
  return starts;
}

Compromise compromise_tolls(const Stakes& stakes, const std::vector<Design>& starts,
                            const SearchOptions& search, const LevelsOf& levels_of,
                            bool keeps_zeros,
                            const std::function<Merit(const Design&, double softness)>& merit_of) {
  Tried tried(stakes, search);
  double highest = 0;
  for (const Design& start : starts) {
    if (sum(start.tolls) == 0) continue;
    tried.add(start, merit_of(start, 0));
    highest = std::max(highest, std::ranges::max(start.tolls));
  }
  if (highest == 0) return {starts.front(), merit_of(starts.front(), 0).converged};
  const std::vector<int> all_arcs = tried.best_design().arcs;
  const std::vector<int> arcs = keeps_zeros ? tried.best_design().charged_part().arcs : all_arcs;
  const double settled = std::max(stakes.doubt, kSettledShare * size_of_stakes(stakes));
  constexpr double kStepShare = 0.1;  // Of the highest toll.
  BoxOptions box{search.min, search.max, kStepShare * highest};
  box.flat = kSettledShare * settled / box.scale;
  const SharedLevels levels{levels_of(arcs)};
  box.most_samples = std::min(15 + 2 * (std::ranges::max(levels.level_of) + 1), 60);
  for (int climb = 0; climb < kMostClimbs; ++climb) {
    const double before = tried.best_value();
    if (stakes.by_regret && -before <= stakes.doubt) return tried.result(true);
    const int stage = std::min(climb, size_of(kSoftness) - 1);
    const double softness = stakes.by_regret ? -before * kSoftness.at(stage) : 0;
    maximise_in_box(
        [&](const Vector& point) {
          const Design design = Design{arcs, levels.tolls_at(point)}.on(all_arcs);
          const Merit merit = merit_of(design, softness);
          tried.add(design, merit);
          return BoxSample{merit.smooth_value,
                           levels.sums_of(Design{all_arcs, merit.gradient}.on(arcs).tolls),
                           stakes.doubt};
        },
        levels.means_of(tried.best_design().on(arcs).tolls), box);
    const bool sharp = !stakes.by_regret || stage == size_of(kSoftness) - 1;
    if (sharp && tried.best_value() - before <= settled) return tried.result(true);
  }
  return tried.result(false);
}

}  // namespace tollsweep
