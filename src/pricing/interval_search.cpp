#include "tollsweep/pricing/interval_search.hpp"

#include <algorithm>
#include <boost/math/tools/toms748_solve.hpp>
#include <map>
#include <optional>

namespace tollsweep {
namespace {

constexpr int kMostHalvings = 80;
constexpr int kMostRefinements = 40;
constexpr double kLevelTolerance = 1e-7;  // Relative.
constexpr double kRoughness = 0.3;

struct Cell {
  double low;
  double high;
  CurveSample left;
  CurveSample right;

  // An optimistic value: the chord, plus a tent as steep as the end slopes' departure from it.
  double ceiling() const {
    const double width = high - low;
    const double chord = (right.value - left.value) / width;
    const double bend = std::max(std::abs(left.slope - chord), std::abs(right.slope - chord));
    return 0.5 * (left.value + right.value + bend * width);
  }

  // Values at nearby levels share most of their error, so a part of it is what tells them apart.
  double roughness() const {
    const auto [less, more] = std::minmax(left.error, right.error);
    return kRoughness * std::max(less, 0.25 * more);
  }

  bool slope_changes_sign() const { return left.slope > 0 && right.slope < 0; }

  bool holds_maximum() const {
    return slope_changes_sign() || (left.slope > 0 && right.value <= left.value) ||
           (right.slope < 0 && left.value <= right.value);
  }
};

bool resolved(double low, double high) { return high - low <= kLevelTolerance * high; }

class Search {
 public:
  Search(const std::function<CurveSample(double)>& curve, const SearchOptions& options)
      : curve_(curve), options_(options) {}

  CurveSample sample(double level) {
    if (const auto known = samples_.find(level); known != samples_.end()) return known->second;
    const CurveSample result = samples_[level] = curve_(level);
    highest_ = std::max(highest_, result.value);
    lowest_ = std::min(lowest_, result.value);
    return result;
  }

  void halve_doubtful_cells() {
    for (int count = 0; count < kMostHalvings; ++count) {
      const double rise = highest_ - samples_.begin()->second.value;
      const double margin = std::max(0.01 * rise, 1e-5 * (highest_ - lowest_)) + noise();
      const auto cell = best_cell(margin, false);
      if (!cell) return;
      sample(0.5 * (cell->low + cell->high));
    }
  }

  void refine_maxima() {
    for (int count = 0; count < kMostRefinements; ++count) {
      const auto cell = best_cell(noise(), true);
      if (!cell) return;
      if (!cell->slope_changes_sign()) {
        sample(0.5 * (cell->low + cell->high));
        continue;
      }
      if (cell->roughness() > 0) {  // Such slopes are too rough for more than a secant.
        const double share = cell->left.slope / (cell->left.slope - cell->right.slope);
        sample(std::lerp(cell->low, cell->high, std::clamp(share, 0.1, 0.9)));
        continue;
      }
      const double flat = 1e-6 * std::min(cell->left.slope, -cell->right.slope);
      const auto slope = [&](double level) {
        const double value = sample(level).slope;
        return std::abs(value) <= flat ? 0 : value;
      };
      std::uintmax_t evaluations = 50;
      boost::math::tools::toms748_solve(slope, cell->low, cell->high, cell->left.slope,
                                        cell->right.slope, resolved, evaluations);
    }
  }

  // Values are flat at a maximum, so among those within rounding of it the slope decides.
  double best_level() const {
    double best = options_.min;
    double least_gain = kInfinity;
    for (const auto& [level, at] : samples_) {
      if (at.value < highest_ - noise() - kRoughness * at.error) continue;
      const double room = at.slope > 0 ? options_.max - level : options_.min - level;
      const double gain = std::max(at.slope * room, noise());
      if (gain < least_gain) std::tie(best, least_gain) = std::pair(level, gain);
    }
    return best;
  }

 private:
  double noise() const { return 1e-10 * std::abs(highest_); }

  std::optional<Cell> best_cell(double margin, bool must_hold_maximum) const {
    std::optional<Cell> best;
    double ceiling = highest_ + margin;
    for (auto left = samples_.begin(), right = std::next(left); right != samples_.end();
         left = right++) {
      const Cell cell{left->first, right->first, left->second, right->second};
      if (resolved(cell.low, cell.high) || (must_hold_maximum && !cell.holds_maximum())) continue;
      const double hope = cell.ceiling() - cell.roughness();
      if (hope > ceiling) std::tie(best, ceiling) = std::pair(cell, hope);
    }
    return best;
  }

  const std::function<CurveSample(double)>& curve_;
  SearchOptions options_;
  std::map<double, CurveSample> samples_;
  double highest_ = -kInfinity;
  double lowest_ = kInfinity;
};

}  // namespace

double maximise_on_interval(const std::function<CurveSample(double)>& curve,
                            const SearchOptions& options, const Vector& extra_levels) {
  Search search(curve, options);
  for (int i = 0; i < options.points; ++i) {
    search.sample(std::lerp(options.min, options.max, i / (options.points - 1.0)));
  }
  for (const double level : extra_levels) search.sample(level);
  search.halve_doubtful_cells();
  search.refine_maxima();
  return search.best_level();
}

}  // namespace tollsweep
