#include "tollsweep/study/reporting/reported_points.hpp"

#include <cmath>

#include "tollsweep/network/periods.hpp"
#include "tollsweep/study/claims.hpp"
#include "tollsweep/study/reporting/caveats.hpp"

namespace tollsweep {
namespace {

std::vector<Point> with_revenue_change(const Study& study, const Results& results,
                                       const TaskKey& key) {
  std::vector<Point> points = results.points(key);
  if (points.empty() || !std::isnan(points[0].get("revenue_change"))) return points;
  double before = 0;
  if (study.network().in_money()) {
    const std::vector<Point> baseline = results.points(baseline_key(key.at));
    before = baseline.empty() ? kMissing : baseline[0].get("revenue");
  }
  for (Point& point : points) point.set("revenue_change", point.get("revenue") - before);
  return points;
}

std::vector<Point> with_year(const Study& study, std::vector<Point> points) {
  for (Point& point : points) {
    point.set("annual_benefit", study.days_per_year * point.get("benefit"));
    point.set("annual_revenue_change", study.days_per_year * point.get("revenue_change"));
  }
  return points;
}

// What marginal tolls on every link gain before any cost of collection; missing without them.
double first_best_benefit(const Study& study, const Results& results, Situation at) {
  for (const Scheme& scheme : study.schemes) {
    if (!study.objective.welfare || scheme.kind != TollKind::kMarginal ||
        std::ranges::count(scheme.tariff.schedule, 0.0) > 0)
      continue;
    if (scheme.arcs.size() < open_roads(study.network()).size()) continue;
    for (const Point& point : results.points(optimum_key(study, scheme, at, 0))) {
      const double benefit = point.get("benefit") + point.get("collection_cost");
      if (point.converged() && benefit > claim_of(point).doubt) return benefit;
    }
  }
  return kMissing;
}

}  // namespace

std::vector<Point> profile_points(const Study& study, const Results& results, const TaskKey& key) {
  std::vector<Point> points = with_revenue_change(study, results, key);
  if (points.empty() || !std::isnan(points[0].get("benefit")))
    return with_year(study, std::move(points));
  double start = kMissing;
  for (const Point& baseline : results.points(baseline_key(key.at))) {
    if (baseline.get("missed_share") == 0) start = baseline.get("objective");
  }
  for (const Point& point :
       results.points(profile_key(study.scheme(key.scheme), key.at, key.link_set, 0))) {
    if (point.get("toll") == 0) start = point.get("objective");
  }
  for (Point& point : points) point.set("benefit", point.get("objective") - start);
  return with_year(study, std::move(points));
}

std::vector<Point> optimum_points(const Study& study, const Results& results, const TaskKey& key) {
  std::vector<Point> points = with_revenue_change(study, results, key);
  for (Point& point : points) {
    if (study.scheme(key.scheme).kind != TollKind::kMarginal)
      point.set("share_of_first_best",
                point.get("benefit") / first_best_benefit(study, results, key.at));
    if (!std::isnan(point.get("at_max"))) continue;
    point.set("at_max", arcs_at_max(study.scheme(key.scheme), point.design).empty() ? 0 : 1);
  }
  return with_year(study, std::move(points));
}

std::optional<Leader> leading_optimum(const Study& study, const Results& results,
                                      const Scheme& scheme, double alpha) {
  const auto points_of = [&](int set) {
    return optimum_points(study, results, optimum_key(study, scheme, {alpha}, set));
  };
  std::vector<Claim> claims;
  std::vector<int> sets;
  for (int set = 0; set < scheme.link_set_count(); ++set) {
    for (const Point& point : points_of(set)) {
      claims.push_back(claim_of(point));
      sets.push_back(set);
    }
  }
  if (claims.empty()) return std::nullopt;
  const auto [place, rivals, in_doubt] = judge(claims);
  return Leader{points_of(sets[place]).at(0), place, sets[place], in_doubt};
}

}  // namespace tollsweep
