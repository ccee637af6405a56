#include "tollsweep/study/calibration/fit_tasks.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>

#include "tollsweep/calibration/fit.hpp"
#include "tollsweep/calibration/movement.hpp"
#include "tollsweep/calibration/sites.hpp"
#include "tollsweep/study/calibration/candidates.hpp"

namespace tollsweep {
namespace {

// The greatest doubts take the longest, and so come first.
void for_each_fit(const Study& study, auto visit) {
  const Vector& doubts = study.calibration.doubts;
  for (auto doubt = doubts.rbegin(); doubt != doubts.rend(); ++doubt) {
    for (int fold = FitOrder::kNoFold; fold < study.calibration.folds; ++fold) visit(*doubt, fold);
  }
}

FitOrder order_at(double alpha, const Results& results) {
  const Point baseline = results.points(baseline_key({alpha})).at(0);
  return {.alpha = alpha,
          .prior_flows = baseline.list("counted_flow"),
          .start = baseline.list("start")};
}

// Few counts leave the doubt itself open. Each is as likely as its held-out misses are.
const Candidate& drawn_candidate(const Study& study, const Candidates& candidates, double alpha,
                                 double share) {
  std::vector<const Candidate*> own;
  double least = kInfinity;
  for (const Candidate& each : candidates.all) {
    if (each.alpha != alpha || each.doubt == 0) continue;
    own.push_back(&each);
    least = std::min(least, each.held_out.match.rmse);
  }
  const int sites = site_count(study.network());
  Vector below = {0};
  for (const Candidate* each : own) {
    const double rmse = each->held_out.match.rmse;
    below.push_back(below.back() + (rmse > least ? std::pow(least / rmse, sites) : 1));
  }
  return *own.at(std::ranges::upper_bound(below, share * below.back()) - below.begin() - 1);
}

// A fit follows only the ratio of the doubt to the counts' errors. Were both right, twice its
// misfit would be chi-squared, so that tells by how much both are out. A doubt that is given is not
// lessened.
void shake(const Study& study, const Candidates& candidates, int draw, FitOrder& order) {
  constexpr double kLeastShake = 0.3;
  constexpr double kMostShakenDoubt = 1;
  order.shake_seed = hash_of(study.model.seed, draw);
  Random random(hash_of(order.shake_seed));
  const Candidate& fit = drawn_candidate(study, candidates, order.alpha, random.uniform());
  const boost::math::chi_squared usual(size_of(study.network().counts));
  const double shake =
      std::sqrt(2 * fit.misfit / quantile(complement(usual, 1 - random.uniform())));
  order.doubt = fit.doubt;
  order.shake = std::fmax(study.calibration.doubts.size() > 1 ? kLeastShake : 1,
                          std::min(shake, kMostShakenDoubt / fit.doubt));
}

}  // namespace

void for_each_fit_task(const Study& study, const std::function<void(const TaskKey&)>& visit) {
  for (const double alpha : study.alphas)
    for_each_fit(study, [&](double doubt, int fold) { visit(fit_key(alpha, doubt, fold)); });
  for (int draw = 0; draw < study.calibration.draws; ++draw) visit(draw_key(study, draw));
}

std::int64_t fit_task_count(const Study& study) {
  const Calibration& own = study.calibration;
  return std::ssize(study.alphas) * std::ssize(own.doubts) * (own.folds + 1) + own.draws;
}

Needs replay_calibration(const Study& study, const Results& results) {
  Needs needs;
  for (const double alpha : study.alphas) {
    if (!results.solved(baseline_key({alpha}))) needs.awaited.push_back(baseline_key({alpha}));
  }
  if (!needs.awaited.empty()) return needs;
  for (const double alpha : study.alphas) {
    FitOrder order = order_at(alpha, results);
    for_each_fit(study, [&](double doubt, int fold) {
      order.doubt = doubt;
      order.held_out = fold;
      if (!needs.full()) needs.require(results, {.key = fit_key(alpha, doubt, fold), .fit = order});
    });
  }
  if (!needs.tasks.empty() || study.calibration.draws == 0) return needs;
  const Candidates candidates = candidates_of(study, results);
  FitOrder order = order_at(candidates.all.at(candidates.chosen.value()).alpha, results);
  order.aims_at_prior = !candidates.is_adopted();
  for (int draw = 0; draw < study.calibration.draws; ++draw) {
    shake(study, candidates, draw, order);
    needs.require(results, {.key = draw_key(study, draw), .fit = order});
  }
  return needs;
}

void add_counted_flows(const Study& study, double alpha, Point& baseline) {
  const CountedModel model(study.network(), study.model, alpha, {baseline.list("start")});
  baseline.set_list("counted_flow", model.flows());
  baseline.set_converged(baseline.converged() && model.converged());
}

Point fitted_point(const Study& study, const Unknowns& unknowns, const FitOrder& order) {
  Fit fit = fit_to_counts(study.network(), study.calibration, unknowns, study.model, order);
  Point point;
  point.set_converged(fit.converged);
  point.set("misfit", fit.misfit);
  point.set_list("counted_flow", std::move(fit.flows));
  if (order.held_out != FitOrder::kNoFold) return point;
  const Movement moved = movement_of(study.network(), fit.adjustment);
  point.set("trips_over_prior", moved.total.factor());
  point.set("mean_trip_time_over_prior", moved.mean_time_over_prior);
  point.set_list("trip_factor", std::move(fit.adjustment.trips));
  point.set_list("free_flow_time_factor", std::move(fit.adjustment.free_flow_time));
  point.set_list("capacity_factor", std::move(fit.adjustment.capacity));
  return point;
}

}  // namespace tollsweep
