#include "tollsweep/study/calibration/candidates.hpp"

#include <algorithm>

#include "tollsweep/calibration/sites.hpp"

namespace tollsweep {
namespace {

// As a share of the prior's RMSE. The best of several fits gains so much by chance.
constexpr double kLeastAdvantage = 0.01;

Candidate::Flows matched(const Network& network, Vector flows) {
  const CountMatch match = match_of(network, network.counts, flows);
  return {std::move(flows), match};
}

std::optional<Candidate> fitted_from(Candidate own, double doubt, const std::vector<int>& fold_of,
                                     const Study& study, const Results& results) {
  own.doubt = doubt;
  Vector held_out(fold_of.size());
  for (int fold = FitOrder::kNoFold; fold < study.calibration.folds; ++fold) {
    const std::vector<Point> points = results.points(fit_key(own.alpha, doubt, fold));
    if (points.empty()) return std::nullopt;
    const Point& fit = points.front();
    own.converged = own.converged && fit.converged();
    for (int count = 0; count < size_of(fold_of); ++count) {
      if (fold_of[count] == fold) held_out[count] = fit.list("counted_flow").at(count);
    }
    if (fold != FitOrder::kNoFold) continue;
    own.fitted = matched(study.network(), fit.list("counted_flow"));
    own.misfit = fit.get("misfit");
    own.trips_over_prior = fit.get("trips_over_prior");
    own.mean_trip_time_over_prior = fit.get("mean_trip_time_over_prior");
  }
  own.held_out = matched(study.network(), std::move(held_out));
  return own;
}

int best_predictor(const std::vector<Candidate>& all) {
  const auto rank = [](const Candidate& each) {
    return std::pair(!each.converged, each.held_out.match.rmse);
  };
  return static_cast<int>(std::ranges::min_element(all, {}, rank) - all.begin());
}

}  // namespace

Candidates candidates_of(const Study& study, const Results& results) {
  Candidates found;
  if (!study.calibrates()) return found;
  const std::vector<int> fold_of =
      folds_of(study.network(), study.calibration.folds, study.model.seed);
  std::vector<Candidate> priors;
  for (const double alpha : study.alphas) {
    for (const Point& baseline : results.points(baseline_key({alpha}))) {
      const Candidate::Flows flows = matched(study.network(), baseline.list("counted_flow"));
      const Candidate& prior =
          priors.emplace_back(Candidate{alpha, 0, flows, flows, flows, baseline.converged()});
      for (const double doubt : study.calibration.doubts) {
        if (auto fitted = fitted_from(prior, doubt, fold_of, study, results))
          found.all.push_back(std::move(*fitted));
      }
    }
  }
  if (found.all.size() < study.alphas.size() * study.calibration.doubts.size()) return found;
  found.chosen = found.best_fit = best_predictor(found.all);
  const Candidate& prior = priors[best_predictor(priors)];
  if (found.all[*found.best_fit].held_out.match.rmse <
      (1 - kLeastAdvantage) * prior.held_out.match.rmse)
    return found;
  found.chosen = size_of(found.all);
  found.all.push_back(prior);
  return found;
}

Adjustment adjustment_of(const Point& fit) {
  return {fit.list("trip_factor"), fit.list("free_flow_time_factor"), fit.list("capacity_factor")};
}

Adjustment adjustment_of(const Candidate& candidate, const Results& results) {
  if (candidate.doubt == 0) return {};
  return adjustment_of(
      results.points(fit_key(candidate.alpha, candidate.doubt, FitOrder::kNoFold)).at(0));
}

}  // namespace tollsweep
