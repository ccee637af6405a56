#include "tollsweep/study/reporting/count_fit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "tollsweep/base/text.hpp"
#include "tollsweep/calibration/count_match.hpp"
#include "tollsweep/network/ways_back.hpp"

namespace tollsweep {
namespace {

constexpr double kLeastDifference = 0.01;  // Between the worst and the best RMSE, as a share.

// Another reading of the counts is worth naming where it leaves at most this share of the RMSE.
constexpr double kMuchCloser = 0.7;

CountMatch match_with(const Network& network, const std::vector<Count>& counts,
                      const Point& point) {
  Vector flows(counts.size());
  std::ranges::transform(counts, flows.begin(),
                         [&](const Count& count) { return count.total_of(point.list("flow")); });
  return match_of(network, counts, flows);
}

// A calibration has its own flows at the counts, which may be of one class.
CountMatch match_at(const Network& network, const Point& point) {
  const Vector& own = point.list("counted_flow");
  return own.empty() ? match_with(network, network.counts, point)
                     : match_of(network, network.counts, own);
}

void set_fit(const CountMatch& match, Point& point) {
  point.set("count_rmse", match.rmse);
  point.set("geh_under_5", match.geh_under_5);
  point.set("count_r_squared", match.r_squared);
  point.set("count_percent_rmse", match.percent_rmse);
  point.set("flow_over_count", match.flow_over_count);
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

// Of the alphas that converged, which are some.
Verdict verdict_among(const std::map<double, Point>& fit_at, const CountMatch& closest_match) {
  const auto error_of = [](const auto& entry) { return entry.second.get("count_rmse"); };
  const auto [closest, furthest] = std::ranges::minmax_element(fit_at, {}, error_of);
  const auto& [best, fit] = *closest;
  if (!closest_match.fits()) {
    return {kMissing,
            fmt::format("No alpha fits the counts. The closest, {:.6g}, has {}.{} Check the trip "
                        "table, its period and the counts before you choose alpha by them. "
                        "'tollsweep calibrate' fits the table.",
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

}  // namespace

std::string doubt_of_directions(const Network& network, const Point& fit) {
  const WaysBack back(network);
  std::vector<Count> both = network.counts;
  std::vector<Count> one = network.counts;
  for (Count& count : both) count.links = back.both_ways(count.links);
  for (Count& count : one) {
    if (count.links.size() == 2 && back.twin_of(count.links[0]) == count.links[1])
      count.links.pop_back();
  }
  for (const bool are_totals : {true, false}) {
    const double other = match_with(network, are_totals ? both : one, fit).rmse;
    if (!(other < kMuchCloser * fit.get("count_rmse"))) continue;
    return fmt::format(
        "The counts look like {}: read so, they have an RMSE of {:.4g} in place of {:.4g}. If they "
        "are, set network.count_directions: {}.",
        are_totals ? "two-way totals" : "those of one direction", other, fit.get("count_rmse"),
        are_totals ? "both" : "one");
  }
  return {};
}

std::vector<Point> baseline_points(const Study& study, const Results& results, Situation at) {
  std::vector<Point> points = results.points(baseline_key(at));
  const Network& network = study.network();
  for (Point& point : points) {
    if (!network.counts.empty() && point.list("flow").size() == network.links.size())
      set_fit(match_at(network, point), point);
  }
  return points;
}

Verdict verdict_on_alpha(const Study& study, const Results& results) {
  if (study.network().counts.empty()) return {};
  std::map<double, Point> fit_at;
  std::optional<Point> closest;  // It alone keeps its flows.
  for (const double alpha : study.alphas) {
    for (Point& point : baseline_points(study, results, {alpha})) {
      if (!point.converged() || std::isnan(point.get("count_rmse"))) continue;
      if (!closest || point.get("count_rmse") < closest->get("count_rmse")) closest = point;
      point.lists.clear();
      fit_at[alpha] = std::move(point);
    }
  }
  if (!closest) return {};
  const Verdict verdict = verdict_among(fit_at, match_at(study.network(), *closest));
  std::string text = doubt_of_directions(study.network(), *closest);
  append_sentence(verdict.text, text);
  return {verdict.alpha, text};
}

}  // namespace tollsweep
