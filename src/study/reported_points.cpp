#include "tollsweep/study/reported_points.hpp"

#include <cmath>

namespace tollsweep {
namespace {

std::vector<Point> with_revenue_change(const Study& study, const Results& results,
                                       const TaskKey& key) {
  std::vector<Point> points = results.points(key);
  if (points.empty() || !std::isnan(points[0].get(Point::kRevenueChange))) return points;
  double before = 0;
  if (study.network().in_money()) {
    const std::vector<Point> baseline = results.points(baseline_key(key.alpha));
    before = baseline.empty() ? kMissing : baseline[0].revenue;
  }
  for (Point& point : points) point.set(Point::kRevenueChange, point.revenue - before);
  return points;
}

}  // namespace

std::vector<Point> profile_points(const Study& study, const Results& results, const TaskKey& key) {
  std::vector<Point> points = with_revenue_change(study, results, key);
  if (points.empty() || !std::isnan(points[0].get(Point::kBenefit))) return points;
  double start = kMissing;
  for (const Point& baseline : results.points(baseline_key(key.alpha))) {
    if (baseline.missed_share == 0) start = baseline.objective;
  }
  for (const Point& point :
       results.points(profile_key(study.scheme(key.scheme), key.alpha, key.link_set, 0))) {
    if (point.toll == 0) start = point.objective;
  }
  for (Point& point : points) point.set(Point::kBenefit, point.objective - start);
  return points;
}

std::vector<Point> optimum_points(const Study& study, const Results& results, const TaskKey& key) {
  std::vector<Point> points = with_revenue_change(study, results, key);
  return points;
}

bool leads(const Point& one, const Point& other) {
  return std::pair(one.converged, one.get(Point::kBenefit)) >
         std::pair(other.converged, other.get(Point::kBenefit));
}

}  // namespace tollsweep
