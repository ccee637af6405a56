#include "tollsweep/pricing/search/several/target_tolls.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "tollsweep/base/stage.hpp"
#include "tollsweep/pricing/search/several/optimisers.hpp"

namespace tollsweep {
namespace {

constexpr int kMostHoldRounds = 120;
constexpr int kRoundsPerCheck = 8;  // At most. Sampling noise may keep the error above its aim.
constexpr int kMostRouteExtensions = 4;
// A load this share over its limit adds a typical link's time. Averaging needs a gentler rise.
constexpr double kHoldWidth = 0.15;
constexpr double kGentleHoldWidth = 0.5;
constexpr double kMostRelief = 0.5;  // Of a link's own time, what a hold may take off.
constexpr double kFirstAim = 0.6;    // In allowances.

struct HeldLink {
  int place;  // Among the requirements.
  int link;
  double limit;
  double unit;  // Of load, in which its excess is measured.
  double allowance;
  // The time that a toll of one is worth to the mean traveller, on all its group's links in its
  // period.
  double rate = 0;
};

// Links that share a level.
struct Group {
  std::vector<HeldLink> links = {};
  double level = 0;
  double top = 0;  // The highest level that makes a difference, which a cap may lower.

  double gain = 1;  // Makes up for those who leave valuing time otherwise than the mean traveller.
  double firmness = 1;  // Stiffens its holds, where traffic is slow to leave.
  double last_step = 0;
};

double excess_of(const HeldLink& each, const Vector& load) {
  return (load[each.link] - each.limit) / each.unit;
}

const HeldLink& worst_of(const Group& group, const Vector& load) {
  return *std::ranges::max_element(group.links, {},
                                   [&](const HeldLink& each) { return excess_of(each, load); });
}

class TargetSearch {
 public:
  TargetSearch(const TollProblem& problem, Scorer& scorer, const Design& start,
               const SearchOptions& search)
      : problem_(problem),
        scorer_(scorer),
        search_(search),
        design_(start),
        level_of_(problem.levels_of(start.arcs)),
        groups_(std::ranges::max(level_of_) + 1),
        load_(scorer.untolled().load) {
    const Network& network = problem.network();
    Vector rates;
    for (int users = 0; users < size_of(network.classes); ++users) {
      const auto [begin, end] = pairs_of_class(network, users);
      const double value =
          network.in_money() ? network.classes[users].value_of_time.mean() / network.units_per_hour
                             : 1;
      if (end > begin) rates.push_back(problem.tariff().multiplier_of(network, users) / value);
    }
    const double per_toll = rates.empty() ? 0 : std::ranges::max(rates);
    tolls_act_as_time_ = std::ranges::count(rates, per_toll) == size_of(rates) &&
                         !values_of_time_vary(network) && problem.layers().rule().once.empty();
    const Tariff& tariff = problem.tariff();
    std::unordered_map<int, int> place_of;
    for (int i = 0; i < size_of(start.arcs); ++i) place_of[start.arcs[i]] = i;
    std::map<std::pair<const Group*, int>, double> rate_of;  // By period too.
    for (int i = 0; i < size_of(problem.brief().requirements); ++i) {
      const Requirement& target = problem.brief().requirements[i];
      const int link = target.links.front();
      const int place = place_of.at(tariff.source_of(network, link));
      const double limit = scorer.measures().load_limit(target);
      const double unit = limit > 0 && limit < kInfinity ? limit : std::max(load_[link], 1.0);
      Group& group = groups_[level_of_[place]];
      group.links.push_back(
          {i, link, limit < 0 ? -unit : limit, unit, scorer.measures().allowance(target)});
      const double factor = tariff.factor_in(network.period_of(link)) *
                            (tariff.per_length ? network.links[link].length : 1);
      rate_of[{&group, network.period_of(link)}] += per_toll * factor;
      const double capping = tariff.cap / factor;
      group.top =
          std::max(group.top, capping > search.min ? std::min(capping, search.max) : search.max);
      group.level = std::clamp(start.tolls[place], search.min, group.top);
    }
    for (Group& group : groups_) {
      for (HeldLink& each : group.links)
        each.rate = rate_of[{&group, network.period_of(each.link)}];
    }
  }

  // Returns whether the levels hold. `score` is the scorer's latest.
  bool run(Score& score) {
    double aim = kFirstAim;
    for (int round = 1; round <= kMostHoldRounds; ++round) {
      set_stage(fmt::format("holding the targets, round {}", round));
      load_ = scorer_.load_under(held_times(), toll(), guess());
      const double error = error_at(load_);
      for (Group& group : groups_) move_level(group);
      if (error > aim && round % kRoundsPerCheck != 0) continue;
      score = scorer_.score(toll(), load_);
      if (holds(score)) return true;
      if (error <= aim) aim = 0.5 * error;
      for (Group& group : groups_) {
        for (HeldLink& each : group.links) each.allowance = score.standings[each.place].allowance;
      }
    }
    return false;
  }

  Design design() {
    for (int i = 0; i < size_of(level_of_); ++i) design_.tolls[i] = groups_[level_of_[i]].level;
    return design_;
  }

 private:
  Vector toll() { return design().over_all(scorer_.arc_count()); }

  double stiffness_of(const HeldLink& each, const Group& group) const {
    const bool newton = problem_.alpha() == 0 || problem_.options().solver == SolverMethod::kNewton;
    return group.firmness * problem_.layers().in_play().time_scale /
           ((newton ? kHoldWidth : kGentleHoldWidth) * each.unit);
  }

  // What a hold may take off the link's time. Only a group's worst link may draw traffic back so,
  // since the others have room by right.
  double relief_of(const HeldLink& worst, const Group& group) const {
    return std::min(worst.rate * (group.level - search_.min) / group.gain,
                    kMostRelief * problem_.network().links[worst.link].free_flow_time);
  }

  LinkTimes held_times() const {
    LinkTimes times = problem_.times();
    for (const Group& group : groups_) {
      const HeldLink& worst = worst_of(group, load_);

      for (const HeldLink& each : group.links) {
        if (each.limit == kInfinity || !problem_.network().links[each.link].open()) continue;
        const double most = each.rate * (group.top - group.level) / group.gain;
        const double least = &each == &worst ? -relief_of(worst, group) : 0;
        times.add_hold(each.link, {each.limit, stiffness_of(each, group), least, most});
      }
    }
    return times;
  }

  // The time that held a link is now in its toll.
  Vector guess() const {
    Vector load = load_;
    for (const Group& group : groups_) {
      const HeldLink& worst = worst_of(group, load_);
      if (group.last_step != 0 && group.level > search_.min && group.level < group.top &&
          worst.limit > 0)
        load[worst.link] = worst.limit;
    }
    return load;
  }

  // The excess that the group's level could still remove, or the room that it could still give up.
  double fault_of(const Group& group, double excess) const {
    return group.level == (excess > 0 ? group.top : search_.min) ? 0 : std::abs(excess);
  }

  // In allowances.
  double error_at(const Vector& load) const {
    double error = 0;
    for (const Group& group : groups_) {
      const HeldLink& worst = worst_of(group, load);
      error = std::max(error, fault_of(group, excess_of(worst, load)) / worst.allowance);
    }
    return error;
  }

  bool holds(const Score& score) const {
    for (const Group& group : groups_) {
      double worst = -kInfinity;
      for (const HeldLink& each : group.links) {
        const Standing& standing = score.standings[each.place];
        worst = std::max(worst, standing.excess / standing.allowance);
      }
      if (fault_of(group, worst) > 1) return false;
    }
    return true;
  }

  void move_level(Group& group) const {
    constexpr double kSlow = 0.6;  // A step this large beside the last shows that the pace is off.
    constexpr double kMostSlow = 2.5;
    constexpr double kGainGrowth = 1.5;
    const HeldLink& worst = worst_of(group, load_);
    const double excess = excess_of(worst, load_);
    if (worst.rate == 0 || worst.limit == kInfinity) {
      group.level = excess > 0 ? group.top : search_.min;
      return;
    }
    const double most_relief =
        std::max(relief_of(worst, group), kMostRelief * worst.rate * group.level / group.gain);
    const double step = std::max(stiffness_of(worst, group) * worst.unit * excess, -most_relief);
    const double ratio =
        group.last_step == 0 || std::abs(excess) < worst.allowance ? 0 : step / group.last_step;
    const double level =
        std::clamp(group.level + group.gain * step / worst.rate, search_.min, group.top);
    const bool exact = tolls_act_as_time_ && group.links.size() == 1;
    double& pace = exact ? group.firmness : group.gain;
    if (ratio > kSlow && ratio < kMostSlow) pace *= kGainGrowth;
    if (ratio < -kSlow) pace = pace > 1 || exact ? std::max(1.0, pace / 3) : pace / 2;
    group.last_step = level == group.level ? 0 : step;
    group.level = level;
  }

  const TollProblem& problem_;
  Scorer& scorer_;
  const SearchOptions& search_;
  Design design_;
  std::vector<int> level_of_;
  std::vector<Group> groups_;
  Vector load_;
  bool tolls_act_as_time_ = false;  // Alike for everyone, so that a hold turns into toll exactly.
};

}  // namespace

ScoredDesign target_tolls(TollProblem& problem, const Design& start, const SearchOptions& search) {
  std::vector<Design> cases = independent_cases(problem, start.arcs, search);
  ScoredDesign found{start, {}};
  for (int round = 0;; ++round) {
    Scorer scorer = problem.scorer(cases);
    scorer.begin_search();
    TargetSearch targets(problem, scorer, found.design, search);
    Score score;
    const bool converged = targets.run(score) && score.convergence.converged;
    Design design = targets.design();
    found = conclude(std::move(scorer), std::move(design), std::move(score));
    found.score.convergence.converged = converged;
    if (found.missed_share <= problem.options().missed_share || round == kMostRouteExtensions)
      return found;
    cases.push_back(found.design);
  }
}

}  // namespace tollsweep
