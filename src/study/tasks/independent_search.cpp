#include "study/tasks/independent_search.hpp"

#include <algorithm>

#include "tollsweep/study/claims.hpp"
#include "tollsweep/study/tasks/subset_search.hpp"

namespace tollsweep {
namespace {

class IndependentReplay {
 public:
  IndependentReplay(const Study& study, const Scheme& scheme, const Results& results)
      : study_(study), scheme_(scheme), results_(results) {}

  // Regret is only right if no other alpha's optimum beats this one's, so with `robust` the best
  // trials of the other alphas are followed too.
  Needs run(Situation at) {
    const Vector alphas = scheme_.robust ? study_.alphas : Vector{at.alpha};
    const auto is_open = [&](double alpha) {
      return !results_.solved(optimum_key(study_, scheme_, at.with(alpha), 0));
    };
    if (std::ranges::none_of(alphas, is_open)) return {};
    std::vector<Design> unbound;
    if (!scheme_.brief.requirements.empty()) {
      const std::vector<Point> trials = own_trials(at, true);
      if (pending()) return std::move(needs_);
      unbound = {start_from(trials).design};
    }
    std::vector<std::vector<Point>> trials;
    for (auto alpha = alphas.begin(); alpha != alphas.end() && !needs_.full(); ++alpha)
      trials.push_back(own_trials(at.with(*alpha), false));
    if (pending()) return std::move(needs_);
    std::vector<Design> best;
    best.reserve(trials.size());
    for (const std::vector<Point>& own : trials) best.push_back(start_from(own).design);
    for (int i = 0; i < size_of(alphas) && !needs_.full(); ++i) {
      if (!is_open(alphas[i])) continue;
      const std::size_t before = needs_.tasks.size();
      for (int other = 0; other < size_of(alphas); ++other) {
        if (other == i) continue;
        add({{TaskKind::kTrial, scheme_.id, at.with(alphas[i]), 0, hash_of(alphas[other])},
             {best[other]}},
            trials[i]);
      }
      if (needs_.tasks.size() > before) continue;
      const Finding found = start_from(trials[i]);
      Task task{.key = optimum_key(study_, scheme_, at.with(alphas[i]), 0),
                .designs = {found.design},
                .rivals = found.rivals};
      task.designs.insert(task.designs.end(), unbound.begin(), unbound.end());
      needs_.require(results_, std::move(task));
    }
    return std::move(needs_);
  }

 private:
  struct Finding {
    Design design;
    Rivals rivals;
  };

  bool pending() const { return !needs_.tasks.empty(); }
  bool has_costs() const { return scheme_.search.min == 0 && scheme_.brief.collection.any(); }

  void add(Task task, std::vector<Point>& trials) {
    if (results_.solved(task.key)) trials.push_back(results_.points(task.key).at(0));
    needs_.require(results_, std::move(task));
  }

  // Each link, or group of them. Many would cost more than all the starts, and one of them alone
  // beats the rest only where each has a cost, so then the most promising are tried.
  std::vector<std::vector<int>> levels_to_try_alone(Situation at) {
    std::vector<std::vector<int>> levels = arcs_by_group(scheme_.arcs, scheme_.brief.groups);
    if (scheme_.search.min > 0 || levels.size() == 1) return {};
    if (size_of(levels) <= kScreenedLinks) return levels;
    if (!has_costs()) return {};
    std::vector<Point> screened;
    add({.key = {TaskKind::kScreen, scheme_.id, at, 0, 1},
         .designs = {Design()},
         .wanted = links_to_add(study_)},
        screened);
    if (screened.empty()) return {};
    std::vector<int>& promising = screened[0].design.arcs;
    promising.resize(std::min(links_to_add(study_), size_of(promising)));
    std::erase_if(levels, [&](const std::vector<int>& arcs) {
      return std::ranges::find_first_of(arcs, promising) == arcs.end();
    });
    return levels;
  }

  // The numbered starts come first.
  std::vector<Point> own_trials(Situation at, bool unbound) {
    const std::size_t before = needs_.tasks.size();
    const auto task_of = [&](Step step, std::vector<Design> designs, std::uint64_t index) {
      return Task{.key = trial_key(scheme_, at, 0, index, unbound),
                  .designs = std::move(designs),
                  .step = step,
                  .unbound = unbound};
    };
    const auto step_from = [&](Step step, const Design& design) {
      return task_of(step, {design}, hash_of(step, design.arcs, design.tolls));
    };
    std::vector<Point> trials, alone;
    for (int number = 0; number < scheme_.starts; ++number) {
      Task task = task_of(Step::kClimb, {}, number);
      task.start = number;
      add(std::move(task), trials);
    }
    for (const std::vector<int>& arcs : levels_to_try_alone(at))
      add(step_from(Step::kOneLevel, Design::uniform(arcs, 0)), alone);
    if (needs_.tasks.size() > before) return {};
    trials.insert(trials.end(), alone.begin(), alone.end());
    if (has_costs() && !alone.empty()) {
      const Design most = start_from({trials.begin(), trials.begin() + scheme_.starts}).design;
      add(step_from(Step::kShed, most), trials);
      add(step_from(Step::kGrow, alone[judge(alone).winner].design), trials);
    }
    return trials;
  }

  // A trial that ended on too few routes can show a benefit that is not there. So it counts only if
  // no start did clearly better at that.
  Finding start_from(std::vector<Point> trials) const {
    double least = kInfinity;
    for (const Point& start : std::span(trials).first(scheme_.starts)) {
      if (claim_of(start).reached) least = std::min(least, start.get("missed_share"));
    }
    const double most = std::max(study_.model.missed_share, 2 * least);
    std::erase_if(trials, [&](const Point& trial) { return trial.get("missed_share") > most; });
    const Ruling ruling = judge(trials);
    const Design& design = trials[ruling.winner].design;
    return {has_costs() ? design : design.on(scheme_.design_arcs(study_.network(), 0)),
            ruling.rivals};
  }

  const Study& study_;
  const Scheme& scheme_;
  const Results& results_;
  Needs needs_;
};

}  // namespace

Needs replay_independent_search(const Study& study, const Scheme& scheme, Situation at,
                                const Results& results) {
  return IndependentReplay(study, scheme, results).run(at);
}

}  // namespace tollsweep
