#include "tollsweep/study/task.hpp"

#include <fmt/format.h>

#include "tollsweep/base/text.hpp"
#include "tollsweep/study/words.hpp"

namespace tollsweep {

std::int64_t run_length_for(std::int64_t levels) {
  levels = std::max<std::int64_t>(levels, 1);
  const std::int64_t longest = levels <= 1024 ? 17 : 64;
  const std::int64_t runs = (levels + longest - 1) / longest;
  return (levels + runs - 1) / runs;
}

TaskKey baseline_key(Situation at) { return {TaskKind::kBaseline, 0, at}; }

TaskKey profile_key(const Scheme& scheme, Situation at, int link_set, std::int64_t first_level) {
  return {TaskKind::kProfile, scheme.id, at, link_set, static_cast<std::uint64_t>(first_level)};
}

TaskKey trial_key(const Scheme& scheme, Situation at, int link_set, std::uint64_t index,
                  bool unbound) {
  return {TaskKind::kTrial, scheme.id, at, link_set, unbound ? hash_of(index, unbound) : index};
}

TaskKey sparse_starts_key(const Scheme& scheme, Situation at) {
  return {TaskKind::kScreen, scheme.id, at};
}

TaskKey optimum_key(const Study& study, const Scheme& scheme, Situation at, int link_set) {
  const bool shares = scheme.robust && scheme.kind == TollKind::kIndependent;
  return {TaskKind::kOptimum, scheme.id, at, link_set, shares ? hash_of(study.alphas) : 0};
}

TaskKey regret_key(const Study& study, const Scheme& scheme, Situation at, int link_set) {
  return {TaskKind::kRegret, scheme.id, at, link_set, hash_of(study.alphas)};
}

TaskKey robust_key(const Study& study, const Scheme& scheme, std::uint64_t scenario, int link_set) {
  return {TaskKind::kRobust, scheme.id, {0, scenario}, link_set, hash_of(study.alphas)};
}

TaskKey kept_key(const Study& study, const Scheme& scheme, Situation at, int link_set) {
  TaskKey key = optimum_key(study, scheme, at, link_set);
  key.kind = TaskKind::kKept;
  return key;
}

TaskKey candidate_key(const Scheme& scheme, Situation at, int link_set, const Design& design) {
  return {TaskKind::kCandidate, scheme.id, at, link_set, hash_of(design.arcs, design.tolls)};
}

TaskKey compromise_key(const Study& study, const Scheme& scheme, const ScenarioSet& set,
                       double alpha, int link_set) {
  TaskKey key = optimum_key(study, scheme, {alpha, study.scenarios[set.first].id}, link_set);
  key.kind = TaskKind::kCompromise;
  hash_into(key.index, set.fingerprint);
  return key;
}

TaskKey fit_key(double alpha, double doubt, int held_out) {
  return {TaskKind::kFit, 0, {alpha}, held_out, std::bit_cast<std::uint64_t>(doubt)};
}

TaskKey draw_key(const Study& study, int draw) {
  return {TaskKind::kDraw, 0, {study.alphas.front()}, draw, hash_of(study.alphas)};
}

bool searches_from_profile(const Study& study, const Scheme& scheme, Situation at) {
  return !at.in_base() && shares_start(study, at.alpha) && scheme.optimize &&
         scheme.profile.size() > 0 && scheme.profile.size() <= scheme.run_length &&
         study.gradient != GradientMode::kDifferences;
}

std::string describe(const Study& study, const TaskKey& key) {
  if (key.kind == TaskKind::kDraw) return fmt::format("draw {}", key.link_set + 1);
  if (key.kind == TaskKind::kFit) {
    return fmt::format("fit {} at alpha {} and doubt {}",
                       key.link_set == FitOrder::kNoFold
                           ? "to all counts"
                           : fmt::format("without fold {}", key.link_set + 1),
                       key.at.alpha, std::bit_cast<double>(key.index));
  }
  constexpr Words<10> kKinds = {"baseline",         "profile",      "optimum",   "regret",
                                "robust toll",      "search step",  "screening", "kept design",
                                "robust candidate", "robust design"};
  std::string text(word_for(kKinds, key.kind));
  if (key.kind != TaskKind::kBaseline) {
    const Scheme& scheme = study.scheme(key.scheme);
    text += fmt::format(" of '{}'", printable(scheme.name));
    if (scheme.kind == TollKind::kEach) {
      text += " on " + printable(study.label(scheme.link_set(key.link_set)));
    }
    if (scheme.kind == TollKind::kBest) {
      text += is_sparse_starts(key) ? " from all its links"
                                    : " with " + counted(key.link_set + 1, "link");
    }
    if (key.kind == TaskKind::kProfile) {
      text += fmt::format(" from toll {}", scheme.profile[static_cast<std::int64_t>(key.index)]);
    }
  }
  if (key.kind != TaskKind::kRobust) text += fmt::format(" at alpha {}", key.at.alpha);
  if (key.at.in_base()) return text;
  const Scenario scenario = study.scenarios.with_id(key.at.scenario);
  return text + (key.kind == TaskKind::kCompromise
                     ? fmt::format(" for '{}'", printable(scenario.set->name))
                     : fmt::format(" in scenario '{}'", printable(scenario.name())));
}

}  // namespace tollsweep
