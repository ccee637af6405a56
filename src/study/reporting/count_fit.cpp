#include "tollsweep/study/reporting/count_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tollsweep {
namespace {

constexpr double kGoodGeh = 5;
// A model does not fit where it explains less than this share of the counts' variance, unless its
// percent RMSE is as small as the next, as it may be for counts that hardly vary.
constexpr double kLeastRSquared = 0.5;
constexpr double kSmallPercentRmse = 10;
constexpr double kLeastDifference = 0.01;  // Between the worst and the best RMSE, as a share.

void set_fit(const Vector& counts, Point& point) {
  const Vector& flows = point.list("flow");
  double squares = 0;
  double good = 0;
  double all = 0;
  double counted = 0;
  double modelled = 0;
  for (int link = 0; link < size_of(counts); ++link) {
    if (std::isnan(counts[link])) continue;
    const double square = std::pow(flows[link] - counts[link], 2);
    squares += square;
    good += square == 0 || 2 * square < kGoodGeh * kGoodGeh * (flows[link] + counts[link]) ? 1 : 0;
    ++all;
    counted += counts[link];
    modelled += flows[link];
  }
  double spread = 0;
  for (const double count : counts)
    spread += std::isnan(count) ? 0 : std::pow(count - counted / all, 2);
  point.set("count_rmse", std::sqrt(squares / all));
  point.set("geh_under_5", good / all);
  if (spread > 0) point.set("count_r_squared", 1 - squares / spread);
  if (counted == 0) return;
  point.set("count_percent_rmse", 100 * std::sqrt(squares * all) / counted);
  point.set("flow_over_count", modelled / counted);
}

bool fits(const Point& point) {
  return point.get("count_r_squared") >= kLeastRSquared ||
         point.get("count_percent_rmse") <= kSmallPercentRmse || point.get("count_rmse") == 0;
}

std::string fit_text(const Point& point) {
  std::string text = fmt::format("an RMSE of {:.4g}", point.get("count_rmse"));
  if (const double percent = point.get("count_percent_rmse"); !std::isnan(percent)) {
    text +=
        fmt::format(" ({:.3g}% of the mean count), a total flow of {:.3g} times the total count",
                    percent, point.get("flow_over_count"));
  }
  const double r_squared = point.get("count_r_squared");
  return std::isnan(r_squared) ? text
                               : text + fmt::format(", and an R squared of {:.3f}", r_squared);
}

}  // namespace

std::vector<Point> baseline_points(const Study& study, const Results& results, Situation at) {
  std::vector<Point> points = results.points(baseline_key(at));
  const Vector& counts = study.network().counts;
  for (Point& point : points) {
    if (!counts.empty() && point.list("flow").size() == counts.size()) set_fit(counts, point);
  }
  return points;
}

Verdict verdict_on_alpha(const Study& study, const Results& results) {
  if (study.network().counts.empty()) return {};
  std::map<double, Point> fit_at;
  for (const double alpha : study.alphas) {
    for (Point& point : baseline_points(study, results, {alpha})) {
      point.lists.clear();
      if (point.converged()) fit_at[alpha] = std::move(point);
    }
  }
  if (fit_at.empty()) return {};
  const auto error_of = [](const auto& entry) { return entry.second.get("count_rmse"); };
  const auto [closest, furthest] = std::ranges::minmax_element(fit_at, {}, error_of);
  const auto& [best, fit] = *closest;
  if (!fits(fit)) {
    return {kMissing,
            fmt::format("No alpha fits the counts. The closest, {:.6g}, has {}.{} Check the trip "
                        "table, its period and the counts before you choose alpha by them.",
                        best, fit_text(fit),
                        fit.get("count_r_squared") < 0
                            ? " The mean of the counts would fit them better."
                            : "")};
  }
  if (fit_at.size() < 2) return {};
  if (error_of(*furthest) <= (1 + kLeastDifference) * error_of(*closest)) {
    return {kMissing, fmt::format("The counts cannot tell these alphas apart. All have about {}.",
                                  fit_text(fit))};
  }
  std::string text =
      fmt::format("Alpha {:.6g} fits the counts best, with {}.", best, fit_text(fit));
  constexpr const char* kAtEnd = " It lies at the end of the range, so try {} too.";
  if (best == fit_at.rbegin()->first) {
    text += fmt::format(kAtEnd, "higher values");
  } else if (best == fit_at.begin()->first) {
    text += fmt::format(kAtEnd, best == 0 ? "values just above 0" : "lower values");
  }
  return {best, text};
}

}  // namespace tollsweep
