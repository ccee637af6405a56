#include "tollsweep/study/tasks/task_runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "study/tasks/optimum.hpp"
#include "study/tasks/point_lists.hpp"
#include "tollsweep/base/stage.hpp"
#include "tollsweep/base/stopwatch.hpp"
#include "tollsweep/network/periods.hpp"
#include "tollsweep/pricing/day_design.hpp"
#include "tollsweep/pricing/scoring/refinement.hpp"
#include "tollsweep/pricing/scoring/toll_curve.hpp"
#include "tollsweep/pricing/search/area/area_survey.hpp"
#include "tollsweep/pricing/search/area/area_trial.hpp"
#include "tollsweep/pricing/search/several/collection.hpp"
#include "tollsweep/pricing/search/several/optimisers.hpp"
#include "tollsweep/pricing/search/several/schedule.hpp"
#include "tollsweep/pricing/search/several/screening.hpp"
#include "tollsweep/pricing/search/several/sparse_tolls.hpp"
#include "tollsweep/study/calibration/fit_tasks.hpp"
#include "tollsweep/study/tasks/subset_search.hpp"

namespace tollsweep {
namespace {

constexpr int kSmallProblemsKept = 8;

Point point_of(const Score& score, double missed_share = kMissing) {
  Point point(score);
  point.set("missed_share", missed_share);
  return point;
}

ScoredDesign take_step(TollProblem& problem, const Study& study, const Scheme& scheme,
                       const Task& task) {
  const SearchOptions search = search_with_costs(scheme.search, scheme.brief.collection);
  if (task.designs.empty()) return best_tolls_from_start(problem, scheme.arcs, search, task.start);
  const Design& start = task.designs.front();
  if (task.step == Step::kOneLevel)
    return best_uniform_toll(problem, start.arcs, search, search.max);
  if (task.step == Step::kShed) return shed_tolls(problem, start, scheme.search);
  if (task.step == Step::kGrow) return grown_tolls(problem, start, scheme.arcs, scheme.search);
  if (scheme.kind != TollKind::kBest) return best_tolls_from(problem, start, search);
  return is_exhaustive(study, scheme, task.key.link_set + 1)
             ? best_tolls_on_few(problem, start, search)
             : rough_tolls_from(problem, start, search);
}

// Tolls by period are first found for the whole day, unless they only go on from another alpha's.
ScoredDesign take_step_by_period(TollProblem& problem, const Study& study, const Scheme& scheme,
                                 Task task) {
  if (scheme.kind == TollKind::kIndependent && task.step == Step::kClimb && !task.designs.empty())
    return take_step(problem, study, scheme, task);
  for (Design& design : task.designs) design = on_roads(study.network(), design);
  TollProblem all_day = problem.all_day();
  return schedule_from(problem, take_step(all_day, study, scheme, task),
                       search_with_costs(scheme.search, scheme.brief.collection));
}

Point trial(TollProblem& problem, const Study& study, const Scheme& scheme, const Task& task) {
  if (task.unbound) problem = problem.without_requirements();
  // These trials only choose where the optimum's own climb starts.
  if (scheme.kind == TollKind::kIndependent && !scheme.brief.collection.any())
    problem = problem.sketch().value_or(problem);
  const ScoredDesign best = scheme.tariff.by_period
                                ? take_step_by_period(problem, study, scheme, task)
                                : take_step(problem, study, scheme, task);
  Point point = point_of(best.score, best.missed_share);
  point.design = best.design;
  return point;
}

Vector list_of(const std::vector<Move>& moves) {
  Vector list;
  for (const Move& move : moves) {
    list.insert(list.end(), move.begin(), move.end());
    list.push_back(0);
  }
  return list;
}

Point scouted(TollProblem& problem, const Scheme& seeker, const Task& task) {
  const AreaSpace space(problem.network(), seeker.area, seeker.arcs);
  const Vector& nodes = task.area.list("area_nodes");
  const NodeMask area = space.mask_of({nodes.begin(), nodes.end()});
  const Neighbour from{task.designs.at(0).tolls.at(0), task.area.get("benefit"),
                       task.area.list("pce_flow")};
  if (task.step == Step::kSurvey) {
    Point point;
    point.set_converged(true);
    point.set_list("area_moves",
                   list_of(survey_moves(problem, space, area, from.level, from.load)));
    return point;
  }
  const AreaTrial trial = try_area(problem, space, area,
                                   search_with_costs(seeker.search, seeker.brief.collection), from);
  Point point = point_of(trial.scored.score);
  point.design = trial.scored.design;
  if (problem.samples_trees()) point.set_list("pce_flow", trial.scored.score.load);
  point.set("next_toll", trial.next_level);
  point.set_list("area_moves", list_of(trial.moves));
  return point;
}

// `scheme` is `seeker` on the task's links. Areas are compared under one level all day.
Point area_trial(const TollProblem& plain, const Scheme& seeker, const Scheme& scheme,
                 const Task& task) {
  const bool scouts = task.step == Step::kArea || task.step == Step::kSurvey;
  const TollProblem model =
      scouts ? plain.scout() : (task.step == Step::kFinalist ? plain.resampled() : plain);
  TollProblem problem = model.with(scheme.tariff, scheme.arcs, scheme.brief);
  if (task.step == Step::kGivenArea)
    return point_of(find_optimum(problem, scheme, task, {}).best.score);
  problem = problem.all_day();
  if (scouts) return scouted(problem, seeker, task);
  const SearchOptions search = search_with_costs(scheme.search, scheme.brief.collection);
  const ScoredDesign best = best_uniform_toll(problem, scheme.arcs, search, search.max);
  Point point = point_of(best.score);
  point.design = best.design;
  return point;
}

std::vector<Point> screen(TollProblem problem, const Scheme& scheme, const Task& task) {
  TollProblem unbound = problem.without_requirements();
  const std::vector<Design> designs =
      is_sparse_starts(task.key)
          ? sparse_starts(unbound, scheme.arcs, scheme.search, kMostSparseStarts)
          : std::vector<Design>{{screen_candidates(problem, task.designs[0], scheme.arcs,
                                                   scheme.search, {task.wanted}),
                                 {}}};
  std::vector<Point> points(std::max(1, size_of(designs)));
  for (int index = 0; index < size_of(designs); ++index) points[index].design = designs[index];
  for (Point& point : points) point.set_converged(true);
  return points;
}

// One level is scored on the routes of the scenario's own optimum, so that the two compare.
Point judged(TollProblem& problem, const Scheme& scheme, const Design& design,
             std::vector<Estimate>& estimates) {
  Scorer scorer = problem.scorer(problem.cases_up_to(
      scheme.has_one_level() ? Design::uniform(design.arcs, scheme.highest_level()) : design));
  const Score score = scorer.score(design.over_all(scorer.arc_count()));
  estimates.push_back(benefit_of(score));
  Point point = point_of(score, scorer.missed_share());
  point.design = design;
  point.set_list("toll_gradient", design.select(score.gradient));
  return point;
}

// `solve(problem, estimates)` gives points, and adds an estimate for each.
std::vector<Point> refined_points(const TollProblem& problem, Column error, auto solve) {
  std::vector<Point> points;
  const Refinement refinement = refine(problem, [&](TollProblem& finer) {
    std::vector<Estimate> estimates;
    points = solve(finer, estimates);
    return estimates;
  });
  for (int i = 0; i < size_of(refinement.errors); ++i) points[i].set(error, refinement.errors[i]);
  return points;
}

RivalDesigns rivals_of(const Scheme& scheme, const Task& task) {
  return {task.designs, scheme.search, scheme.has_one_level(), scheme.highest_level()};
}

}  // namespace

TaskRunner::TaskRunner(std::shared_ptr<const Study> study)
    : study_(std::move(study)),
      problems_(
          is_large(study_->network()) || study_->model.refines_quantiles ? 1 : kSmallProblemsKept) {
}

void TaskRunner::take_starts(const Task& task) {
  const std::scoped_lock lock(mutex_);
  for (const auto& [at, start] : task.starts) starts_.try_emplace(at, start);
}

TaskResult TaskRunner::run(const Task& task) {
  const Stopwatch watch;
  TaskResult result{task.key, "", 0, {}};
  take_starts(task);
  const RunningTask running(task.key.hash());
  try {
    result.points = solve(task, result.profile);
  } catch (const std::bad_alloc&) {
    problems_.clear();
    result.error =
        "out of memory; use fewer ranks on each node, or a looser flow_error or missed_share";
  } catch (const std::exception& error) {
    result.error = *error.what() == '\0' ? "unknown error" : error.what();
  }
  result.seconds = watch.seconds();
  const std::scoped_lock lock(mutex_);
  for (const SharedStart& given : task.starts) {
    if (!given.at.in_base()) starts_.erase(given.at);
  }
  return result;
}

Vector TaskRunner::known_start(Situation at) {
  const std::scoped_lock lock(mutex_);
  const auto known = starts_.find(at);
  return known == starts_.end() ? Vector() : known->second;
}

Start TaskRunner::start_for(Situation at, const Network& network) {
  if (!shares_start(*study_, at.alpha)) return {};
  if (Vector own = known_start(at); !own.empty() || at.in_base()) return {std::move(own)};
  Vector of_base = known_start(at.base());
  if (of_base.empty()) of_base = problem(at.base())->start();
  return {{}, std::move(of_base), total_trips(network) / total_trips(study_->network())};
}

std::shared_ptr<TollProblem> TaskRunner::problem(Situation at) {
  return problems_.get(at, [&] {
    const Scenario scenario = study_->scenarios.with_id(at.scenario);
    std::shared_ptr<const Network> network = study_->network_in(scenario);
    const Start start = start_for(at, *network);
    TollProblem made(std::move(network), study_->model_in(scenario), study_->objective, at.alpha,
                     start);
    set_stage("");
    const std::scoped_lock lock(mutex_);
    if (at.in_base()) starts_[at] = made.start();
    return made;
  });
}

std::vector<Point> TaskRunner::solve(const Task& task, std::vector<Point>& profile_points) {
  if (!task.answer.empty()) return task.answer;
  const TaskKey& key = task.key;
  if (key.kind == TaskKind::kBaseline) {
    Point point = baseline(*problem(key.at), study_->scenarios.with_id(key.at.scenario));
    if (!study_->calibrates()) return {point};
    problems_.clear();  // The fits have models of their own.
    add_counted_flows(*study_, key.at.alpha, point);
    return {point};
  }
  if (study_->calibrates()) {
    const Unknowns& unknowns =
        unknowns_.get([&] { return Unknowns(study_->network(), study_->calibration); });
    return {fitted_point(*study_, unknowns, task.fit)};
  }
  const Scheme& named = study_->scheme(key.scheme);
  std::optional<Scheme> on_area;
  if (named.seeks_area())
    on_area = named.on_roads(roads_of(study_->network(), task.designs.at(0).arcs));
  const Scheme& scheme = on_area ? *on_area : named;
  if (on_area && key.kind == TaskKind::kTrial)
    return {area_trial(*problem(key.at), named, scheme, task)};
  if (key.kind == TaskKind::kRobust) return {robust(scheme, task)};
  TollProblem at_alpha =
      problem(key.at)->with(scheme.tariff, scheme.link_set(key.link_set), scheme.brief);
  switch (key.kind) {
    case TaskKind::kProfile:
      return refined_points(
          at_alpha, "benefit_error", [&](TollProblem& finer, std::vector<Estimate>& estimates) {
            // Fewer quantiles than the first only serve to tell the error.
            const bool kept = finer.options().quantiles >= at_alpha.options().quantiles;
            return profile(finer, scheme, key, kept, estimates);
          });
    case TaskKind::kOptimum:
      return {optimum(at_alpha, scheme, task, profile_points)};
    case TaskKind::kRegret:
      return refined_points(at_alpha, "regret_error",
                            [&](TollProblem& finer, std::vector<Estimate>& estimates) {
                              return regret(finer, scheme, task, estimates);
                            });
    case TaskKind::kKept:
    case TaskKind::kCandidate:
      return refined_points(
          at_alpha, "benefit_error", [&](TollProblem& finer, std::vector<Estimate>& estimates) {
            return std::vector{judged(finer, scheme, task.designs.at(0), estimates)};
          });
    case TaskKind::kTrial:
      return {trial(at_alpha, *study_, scheme, task)};
    default:
      return screen(at_alpha.sketch().value_or(at_alpha).all_day(), scheme, task);
  }
}

Point TaskRunner::baseline(TollProblem& problem, const Scenario& scenario) const {
  // Values of time bear on the flows with no scheme only through the network's own tolls.
  const auto revenue = [](TollProblem& finer) {
    return std::vector<Estimate>{{finer.baseline().revenue, finer.baseline().revenue}};
  };
  TollProblem used = has_own_tolls(study_->network()) ? refine(problem, revenue).problem : problem;
  Scorer scorer = used.scorer({});
  const Score score = scorer.score(Vector(scorer.arc_count()), {}, false);
  Point point = point_of(score, scorer.missed_share());
  point.set("beckmann", problem.times().beckmann(score.load) + score.turn_cost);
  set_segments(study_->network(), score, point);
  if (study_->keeps_detail(scenario)) set_flows(score, point);
  // It is as large as the flows. Robust designs come back to each scenario, and so pay for it.
  if (study_->keeps_detail(scenario) || std::ranges::any_of(study_->schemes, &Scheme::robust))
    point.set_list("start", problem.start());
  return point;
}

std::vector<Point> TaskRunner::profile(TollProblem& problem, const Scheme& scheme,
                                       const TaskKey& key, bool with_slopes,
                                       std::vector<Estimate>& estimates,
                                       KnownScores* scores) const {
  const std::vector<int> arcs = scheme.link_set(key.link_set);
  Scorer scorer =
      problem.scorer(problem.cases_up_to(Design::uniform(arcs, scheme.highest_level())));
  TollCurve curve(scorer, arcs);
  const auto first = static_cast<std::int64_t>(key.index);
  const std::int64_t end = std::min(first + scheme.run_length, scheme.profile.size());
  const GradientMode mode = study_->gradient;
  const bool large = is_large(study_->network());
  std::vector<Point> points;
  for (std::int64_t index = first; index < end; ++index) {
    const double level = scheme.profile[index];
    if (large) set_stage(fmt::format("toll {}", level));
    const Score score = curve.at(level, with_slopes && mode != GradientMode::kDifferences);
    Point& point = points.emplace_back(point_of(score, scorer.missed_share()));
    point.set("toll", level);
    if (scores != nullptr) scores->emplace(level, score);
    estimates.push_back(benefit_of(score));
    set_segments(study_->network(), score, point);
    if (study_->store_flows) set_flows(score, point);
    if (!with_slopes) continue;
    if (mode != GradientMode::kDifferences) point.set("gradient", curve.slope(score));
    if (mode == GradientMode::kSensitivity) continue;
    bool converged = point.converged();
    const double slope =
        curve.slope_by_differences(level, score, study_->difference_step, converged);
    point.set_converged(converged);
    point.set("gradient_differences", slope);
    if (mode == GradientMode::kDifferences) point.set("gradient", slope);
  }
  return points;
}

Point TaskRunner::optimum(TollProblem& problem, const Scheme& scheme, const Task& task,
                          std::vector<Point>& profile_points) const {
  KnownScores known;
  if (searches_from_profile(*study_, scheme, task.key.at)) {
    std::vector<Estimate> unused;
    profile_points =
        profile(problem, scheme, profile_key(scheme, task.key.at, task.key.link_set, 0), true,
                unused, &known);
  }
  const Optimum found = find_optimum(problem, scheme, task, known);
  const ScoredDesign& best = found.best;
  Point point = point_of(best.score, best.missed_share);
  point.lists = task.area.lists;
  point.set("given_benefit", task.area.get("given_benefit"));
  point.set("projected_gradient", best.projected_gradient);
  point.set("at_max", best.at_max ? 1 : 0);
  if (scheme.kind == TollKind::kBest) {
    const bool exhaustive = is_exhaustive(*study_, scheme, task.key.link_set + 1) &&
                            std::isnan(best.score.rival_benefit);
    point.set("exhaustive", exhaustive ? 1 : 0);
  }
  point.set("other_revenue_change", found.other_revenue);
  point.set("requirements_cost", found.requirements_cost);
  point.set_list("requirement_unbound_met", found.unbound_met);
  point.set("needed_max", found.obstacles.needed_max);
  if (best.score.tolled_links > 0 && best.score.benefit > 0 &&
      std::ranges::max(best.design.tolls) < 2 * best.scorer->least_sorting_toll())
    point.set("only_sorts", 1);
  if (found.obstacles.cap) point.set("held_by_cap", 1);
  if (scheme.has_one_level()) point.set("toll", best.design.tolls.front());
  point.design = best.design;
  if (scheme.kind == TollKind::kBest)
    point.design = best.design.charged_part(
        scheme.search.min > 0 ? 0 : 1e-5 * box_of(problem, scheme.search).scale);
  set_segments(study_->network(), best.score, point);
  set_requirements(best.score, best.prices, point);
  if (scheme.has_one_level() && !task.key.at.in_base()) set_trace(best.trace, point);
  if (!study_->keeps_detail(study_->scenarios.with_id(task.key.at.scenario))) return point;
  set_flows(best.score, point);
  set_incidence(problem.network(), incidence_of(problem, best, study_->store_pairs),
                study_->store_pairs, point);
  return point;
}

std::vector<Point> TaskRunner::regret(TollProblem& problem, const Scheme& scheme, const Task& task,
                                      std::vector<Estimate>& estimates) const {
  const std::vector<Score> scores = score_rivals(problem, rivals_of(scheme, task));
  const Score& own =
      scores.at(std::ranges::find(study_->alphas, task.key.at.alpha) - study_->alphas.begin());
  std::vector<Point> points;
  for (int i = 0; i < size_of(scores); ++i) {
    Point& point = points.emplace_back(point_of(scores[i]));
    point.set_converged(point.converged() && own.convergence.converged);
    point.set("regret", own.objective - scores[i].objective);
    point.set("regret_error", error_of_difference(own, scores[i]));
    point.design = task.designs[i];
    estimates.push_back({point.get("regret"), benefit_of(own).size});
  }
  return points;
}

Point TaskRunner::robust(const Scheme& scheme, const Task& task) {
  std::vector<TollProblem> problems;
  double quantile_error = kMissing;
  for (int i = 0; i < size_of(study_->alphas); ++i) {
    TollProblem& own = problems.emplace_back(
        problem(task.key.at.with(study_->alphas[i]))
            ->with(scheme.tariff, scheme.link_set(task.key.link_set), scheme.brief));
    if (!own.refines_quantiles()) continue;
    quantile_error =
        std::fmax(quantile_error, score_refined(own, task.designs[i]).score.benefit_error);
  }
  const RobustDesign best = least_worst_regret(problems, rivals_of(scheme, task));
  Point point;
  point.set_converged(best.converged);
  point.set("regret", best.worst_regret);
  point.set("regret_error", std::fmax(best.error, quantile_error));
  if (scheme.has_one_level()) point.set("toll", best.design.tolls.front());
  if (scheme.kind != TollKind::kBest || sum(best.design.tolls) > 0) point.design = best.design;
  return point;
}

}  // namespace tollsweep
