#include "tollsweep/pricing/scoring/toll_curve.hpp"

#include <algorithm>

namespace tollsweep {

TollCurve::TollCurve(Scorer& scorer, std::vector<int> arcs, Vector other_tolls)
    : scorer_(&scorer), arcs_(std::move(arcs)), toll_(std::move(other_tolls)) {
  toll_.resize(scorer.arc_count());
}

// Far ahead, a straight line would take more off the tolled links than they carry. This is the
// level at which it is midway between emptying them and letting their load decay.
double TollCurve::slowed(double level, double last, double earlier) const {
  const auto load = [&](double at) {
    const Vector all = scorer_->by_toll(load_at_.at(at));
    double total = 0;
    for (const int arc : arcs_) total += arc < size_of(all) ? all[arc] : 0;
    return total;
  };
  const double leap = (level - last) / (last - earlier);
  const double fall = load(earlier) - load(last);
  if (leap < 2 || level < last || !(fall > 1e-3 * load(earlier))) return level;
  const double left = 0.5 * (std::max(0.0, load(last) - leap * fall) +
                             load(last) * std::pow(load(last) / load(earlier), leap));
  return last + (last - earlier) * (load(last) - left) / fall;
}

Vector TollCurve::predict(double level) const {
  // Sampled flows are rough, and a polynomial of high degree would magnify that.
  const int most_points = scorer_->sampled() ? 2 : 5;
  constexpr double kMostAmplification = 40;  // Of errors in the flows; 31 on an even grid.
  if (scorer_->sampled() && load_at_.size() < 2) return {};
  Vector nearest;
  auto above = load_at_.lower_bound(level);
  auto below = std::make_reverse_iterator(above);
  while (size_of(nearest) < std::min(most_points, size_of(load_at_))) {
    const bool up = below == load_at_.rend() ||
                    (above != load_at_.end() && above->first - level < level - below->first);
    nearest.push_back(up ? (above++)->first : (below++)->first);
  }
  if (scorer_->sampled()) level = slowed(level, nearest[0], nearest[1]);
  for (; !nearest.empty(); nearest.pop_back()) {
    Vector weight(nearest.size(), 1.0);  // Lagrange's.
    double amplification = 0;
    for (int i = 0; i < size_of(nearest); ++i) {
      for (const double other : nearest) {
        if (other != nearest[i]) weight[i] *= (level - other) / (nearest[i] - other);
      }
      amplification += std::abs(weight[i]);
    }
    if (!(amplification <= kMostAmplification)) continue;
    Vector guess(load_at_.begin()->second.size());
    for (int i = 0; i < size_of(nearest); ++i) {
      const Vector& flow = load_at_.at(nearest[i]);
      for (int arc = 0; arc < size_of(guess); ++arc) guess[arc] += weight[i] * flow[arc];
    }
    if (nearest.size() <= 2) return guess;
    // A guess that outruns the recent rate of change has met a bend that the grid misses.
    const auto rate = [&, &closest = load_at_.at(nearest[0])](const Vector& flow, double at) {
      double change = 0;
      for (int arc = 0; arc < size_of(flow); ++arc) change += std::abs(flow[arc] - closest[arc]);
      return change / std::abs(at - nearest[0]);
    };
    if (rate(guess, level) <= 1.5 * rate(load_at_.at(nearest[1]), nearest[1])) return guess;
  }
  return {};
}

Score TollCurve::solve(double level, bool with_gradient) {
  for (const int arc : arcs_) toll_[arc] = level;
  if (with_gradient && sum(toll_) == 0) return scorer_->score_as_tolls_begin(arcs_);
  return scorer_->score(toll_, predict(level), with_gradient);
}

Score TollCurve::at(double level, bool with_gradient) {
  Score score = solve(level, with_gradient);
  remember(level, score);
  return score;
}

double TollCurve::slope(const Score& score) const {
  double total = 0;
  for (const int arc : arcs_) total += score.gradient[arc];
  return total;
}

double TollCurve::slope_by_differences(double level, const Score& score, double step,
                                       bool& converged) {
  const auto value = [&](double offset) {
    const Score near = solve(level + offset, false);
    converged = converged && near.convergence.converged;
    return near.objective;
  };
  const double above = value(step);
  if (level >= step) return (above - value(-step)) / (2 * step);
  return (4 * above - value(2 * step) - 3 * score.objective) / (2 * step);
}

}  // namespace tollsweep
