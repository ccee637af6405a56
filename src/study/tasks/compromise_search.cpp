#include "study/tasks/compromise_search.hpp"

#include <algorithm>

#include "tollsweep/study/claims.hpp"

namespace tollsweep {
namespace {

// A round lacks results, and the replay ends there.
struct Pending {};

class CompromiseReplay {
 public:
  CompromiseReplay(const Study& study, Search& search, const Results& results)
      : study_(study), search_(search), results_(results) {}

  Needs run() {
    const TaskKey key = compromise_key(study_, scheme_, set_, search_.at.alpha, search_.link_set);
    if (results_.solved(key)) return {};
    for (const Scenario& scenario : scenarios_) {
      for (const auto key_of : {optimum_key, kept_key}) {
        const TaskKey needed = key_of(study_, scheme_, in(scenario), search_.link_set);
        if (!results_.solved(needed)) needs_.awaited.push_back(needed);
      }
    }
    if (!needs_.awaited.empty()) return std::move(needs_);
    try {
      needs_.tasks.push_back({.key = key, .answer = {find()}});
      search_.merits.clear();
    } catch (const Pending&) {  // `needs_` has the round.
    }
    return std::move(needs_);
  }

 private:
  Situation in(const Scenario& scenario) const { return {search_.at.alpha, scenario.id}; }

  Point find() {
    kept_ = results_.points(kept_key(study_, scheme_, search_.at, search_.link_set)).at(0).design;
    Stakes stakes{!set_.sampled(), {}, 0};
    std::vector<Trace> traces;
    std::vector<Design> optima;
    bool converged = true;
    for (const Scenario& scenario : scenarios_) {
      Point own =
          results_.points(optimum_key(study_, scheme_, in(scenario), search_.link_set)).at(0);
      stakes.best.push_back(own.get("benefit"));
      stakes.doubt += claim_of(own).doubt / set_.size;
      traces.push_back(
          {own.list("trace_level"), own.list("trace_benefit"), own.list("trace_slope")});
      optima.push_back(std::move(own.design));
      converged = converged && (own.converged() || !stakes.by_regret);
    }
    const Compromise best =
        scheme_.has_one_level()
            ? compromise_level(stakes, std::move(traces), kept_, scheme_.search,
                               [&](const Design& design) { return gains_of(design); })
            : best_tolls(stakes, compromise_starts(optima));
    Point point;
    point.design = best.design;
    if (sum(best.design.tolls) == 0) {  // It won unscored, and the outcomes need its points.
      if (scheme_.kind == TollKind::kBest) point.design = {};
      gains_of(point.design);
    }
    point.set_converged(best.converged && converged);
    return point;
  }

  Compromise best_tolls(const Stakes& stakes, std::vector<Design> starts) {
    starts.insert(starts.begin(), kept_);
    return compromise_tolls(
        stakes, starts, scheme_.search,
        levels_by_group(study_.network(), scheme_.arcs, scheme_.brief.groups),
        scheme_.brief.collection.any(), [&](const Design& design, double softness) {
          const std::uint64_t hash = hash_of(design.arcs, design.tolls, softness);
          if (!search_.merits.contains(hash))
            search_.merits.emplace(hash, stakes.merit_of(gains_of(design), softness));
          return search_.merits.at(hash);
        });
  }

  std::vector<Gain> gains_of(const Design& design) {
    std::vector<TaskKey> keys;
    for (auto next = scenarios_.begin(); next != scenarios_.end() && !needs_.full(); ++next) {
      keys.push_back(design == kept_ ? kept_key(study_, scheme_, in(*next), search_.link_set)
                                     : candidate_key(scheme_, in(*next), search_.link_set, design));
      needs_.require(results_, {keys.back(), {design}});
    }
    if (!needs_.tasks.empty()) throw Pending();
    std::vector<Gain> gains;
    for (const TaskKey& key : keys) {
      const Point point = results_.points(key).at(0);
      gains.push_back({point.get("benefit"), point.list("toll_gradient"), point.converged(),
                       std::max(point.get("benefit"), claim_of(point).hope)});
    }
    return gains;
  }

  const Study& study_;
  Search& search_;
  const Results& results_;
  const Scheme& scheme_ = *search_.scheme;
  const ScenarioSet& set_ = *study_.scenarios.with_id(search_.at.scenario).set;
  std::vector<Scenario> scenarios_ = study_.scenarios.of(set_);
  Design kept_;
  Needs needs_;
};

}  // namespace

Needs replay_compromise(const Study& study, Search& search, const Results& results) {
  return CompromiseReplay(study, search, results).run();
}

}  // namespace tollsweep
