#include "tollsweep/study/count_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tollsweep {
namespace {

constexpr double kGoodGeh = 5;

void set_fit(const Vector& counts, Point& point) {
  const Vector& flows = point.get(Point::kFlows);
  double squares = 0;
  double good = 0;
  double all = 0;
  for (int link = 0; link < size_of(counts); ++link) {
    if (std::isnan(counts[link])) continue;
    const double square = std::pow(flows[link] - counts[link], 2);
    squares += square;
    good += square == 0 || 2 * square < kGoodGeh * kGoodGeh * (flows[link] + counts[link]) ? 1 : 0;
    ++all;
  }
  point.set(Point::kCountRmse, std::sqrt(squares / all));
  point.set(Point::kGehUnder5, good / all);
}

}  // namespace

std::vector<Point> baseline_points(const Study& study, const Results& results, double alpha) {
  std::vector<Point> points = results.points(baseline_key(alpha));
  const Vector& counts = study.network().counts;
  for (Point& point : points) {
    if (!counts.empty() && point.get(Point::kFlows).size() == counts.size()) set_fit(counts, point);
  }
  return points;
}

Verdict verdict_on_alpha(const Study& study, const Results& results) {
  if (study.network().counts.empty()) return {};
  std::map<double, double> error_at;
  for (const double alpha : study.alphas) {
    for (const Point& point : baseline_points(study, results, alpha)) {
      if (point.converged) error_at[alpha] = point.get(Point::kCountRmse);
    }
  }
  if (error_at.size() < 2) return {};
  const auto [best, error] =
      *std::ranges::min_element(error_at, {}, [](auto& e) { return e.second; });
  std::string text =
      fmt::format("Alpha {:.6g} fits the counts best, with an RMSE of {:.4g}.", best, error);
  constexpr const char* kAtEnd = " It lies at the end of the range, so try {} too.";
  if (best == error_at.rbegin()->first) {
    text += fmt::format(kAtEnd, "higher values");
  } else if (best == error_at.begin()->first) {
    text += fmt::format(kAtEnd, best == 0 ? "values just above 0" : "lower values");
  }
  return {best, text};
}

}  // namespace tollsweep
