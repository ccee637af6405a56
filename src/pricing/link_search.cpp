#include "tollsweep/pricing/link_search.hpp"

#include <algorithm>
#include <map>
#include <optional>

namespace tollsweep {
namespace {

// The first step is a share of the scale, within bounds that are shares of the range.
constexpr double kFirstStep = 0.1;
constexpr double kLeastFirstStep = 1e-6;
constexpr double kMostFirstStep = 1.0 / 16;
constexpr double kGrowth = 4;

constexpr double kSurePrecisions = 10;  // A solver's own error seldom makes up so large a gain.
constexpr double kEmptyShare = 1e-4;    // Of the link's first flow.
constexpr int kMostSamples = 80;
constexpr double kLevelTolerance = 1e-5;  // Relative.
constexpr double kLeastSplit = 0.05;      // Of a cell's width.

// Shares of the gain so far, which a further sample must be likely to add, or else be able to.
constexpr double kLikelyShare = 0.002;
constexpr double kPossibleShare = 0.005;
constexpr double kPossibleShareIfSmooth = 0.05;

// Values at nearby levels share most of their error, so a part of it is what tells them apart.
constexpr double kRoughness = 0.3;
constexpr double kWorthwhile = 0.2;  // Of that part: the least likely gain that earns a sample.

// On a city, Wardrop's curves are jagged, since one group's detour can help and the next one's
// harm. Allowing for that takes several times the samples, so it is done in two degrees: for links
// that could gain the first share of the usual stake, and for those that have gained the second.
constexpr double kContenderShare = 0.25;
constexpr double kLeaderShare = 0.5;
constexpr double kContenderUnevenness = 3;
constexpr double kLeaderUnevenness = 12;

struct Peak {
  double level;
  double value;
};

struct Cell {
  double low;
  double high;
  LinkSample left;
  LinkSample right;

  double width() const { return high - low; }
  double chord() const { return (right.value - left.value) / width(); }
  double roughness() const { return kRoughness * std::max(left.error, right.error); }

  // The top of the cubic through both ends, where it has one. Slopes are surer than values, so the
  // values shape it only as far as they stand out from their roughness.
  std::optional<Peak> likely_peak() const {
    const double misfit = chord() - 0.5 * (left.slope + right.slope);
    const double noise = roughness() / width();
    const double bulge = misfit - std::clamp(misfit, -noise, noise);
    // At the share u of the width, the slope is a u^2 + b u + c.
    const double a = -6 * bulge;
    const double b = right.slope - left.slope + 6 * bulge;
    const double c = left.slope;
    const double root = std::sqrt(b * b - 4 * a * c);
    const double u = b < 0 ? 2 * c / (root - b) : (-b - root) / (2 * a);
    if (!(u > 0 && u < 1)) return std::nullopt;
    const double rise = u * (c + u * (b / 2 + u * a / 3)) + u * (misfit - bulge);
    return Peak{std::lerp(low, high, u), left.value + rise * width()};
  }

  // The top of a parabola that needs no slope, and so sees between two flat stretches. If the flow
  // left evenly, that alone would bend the curve. Those who leave also differ in the delay that
  // they spare others, which may bend it more by `unevenness`.
  double peak_by_flow(double revenue_weight, double unevenness) const {
    const double bend = (1 + revenue_weight + unevenness * std::sqrt(high / width())) *
                        (left.paying - right.paying);
    const double first_slope = chord() + bend / 2;
    if (first_slope <= 0 || first_slope >= bend) return std::max(left.value, right.value);
    return left.value + width() * first_slope * first_slope / (2 * bend);
  }

  // Where the ends fit a concave curve, their tangents meet above it. Otherwise the cell may hold a
  // cliff, and each end's slope may last right up to that.
  double peak_by_slopes() const {
    if (left.slope >= chord() && chord() >= right.slope && left.slope > right.slope) {
      const double share = (chord() - right.slope) / (left.slope - right.slope);
      return left.value + left.slope * share * width();
    }
    return std::max(left.value + left.slope * width(), right.value - right.slope * width());
  }

  // If nobody left until the very end of the cell, revenue would rise all the way.
  double peak_at_cliff(double revenue_weight) const {
    return left.value + revenue_weight * left.paying * width();
  }
};

class LinkSearch {
 public:
  LinkSearch(const LinkCurve& curve, const LinkSearchOptions& options)
      : curve_(curve), options_(options), best_(options.min) {}

  double run() {
    cover_range();
    while (size_of(samples_) < kMostSamples) {
      std::optional<double> level = likely_level();
      if (!level) level = possible_level();
      if (!level) break;
      sample(*level);
    }
    if (!gains()) return options_.min;
    const double allowance = least_gain(kLikelyShare) + kRoughness * at(best_).error;
    if (latest_is_rough_ || at(latest_).value < at(best_).value - allowance) sample(best_);
    return latest_;
  }

 private:
  const LinkSample& at(double level) const { return samples_.at(level); }
  double gain() const { return at(best_).value - at(options_.min).value; }
  double least_gain(double share) const { return options_.precision + share * gain(); }

  void sample(double level, bool rough = false) {
    LinkSample found = curve_(level, rough);
    latest_is_rough_ = rough && found.value <= at(latest_).value;
    if (rough && !latest_is_rough_) found = curve_(level, false);
    samples_.insert_or_assign(level, found);
    latest_ = level;
    if (at(level).value > at(best_).value) best_ = level;
  }

  void cover_range() {
    const double range = options_.max - options_.min;
    double step =
        std::clamp(kFirstStep * options_.scale, kLeastFirstStep * range, kMostFirstStep * range);
    sample(options_.min);
    while (latest_ < options_.max && at(latest_).paying > kEmptyShare * at(options_.min).paying) {
      const bool falls = at(latest_).slope < 0 && at(latest_).value < at(best_).value;
      sample(1.5 * step < range ? options_.min + step : options_.max, falls);
      const bool unmoved = at(latest_).paying > (1 - kEmptyShare) * at(options_.min).paying;
      step *= unmoved ? kGrowth * kGrowth : kGrowth;
    }
  }

  // A gain within its own error counts only where the first slope bears it out.
  bool gains() const {
    return gain() > kSurePrecisions * options_.precision + 2 * at(best_).error ||
           at(options_.min).slope * (best_ - options_.min) > 0.5 * gain();
  }

  // Of the peaks that `peak_of(cell)` gives, the highest that is above `least`.
  std::optional<double> highest_level(double least, auto peak_of) const {
    std::optional<double> level;
    for (auto left = samples_.begin(), right = std::next(left); right != samples_.end();
         left = right++) {
      const Cell cell{left->first, right->first, left->second, right->second};
      if (cell.width() <= kLevelTolerance * cell.high) continue;
      const std::optional<Peak> peak = peak_of(cell);
      if (!peak || !(peak->value > least)) continue;
      least = peak->value;
      const double margin = kLeastSplit * cell.width();
      level = std::clamp(peak->level, cell.low + margin, cell.high - margin);
    }
    return level;
  }

  std::optional<double> likely_level() const {
    return highest_level(at(best_).value + least_gain(kLikelyShare), [&](const Cell& cell) {
      std::optional<Peak> peak = cell.likely_peak();
      if (peak) peak->value -= kWorthwhile * cell.roughness();
      return peak;
    });
  }

  std::optional<double> possible_level() const {
    const double share = options_.smooth ? kPossibleShareIfSmooth : kPossibleShare;
    return highest_level(at(best_).value + least_gain(share), [&](const Cell& cell) {
      return Peak{0.5 * (cell.low + cell.high),
                  options_.smooth ? smooth_ceiling(cell) : jagged_ceiling(cell)};
    });
  }

  // Beside the best sample, the likely peak is to be trusted.
  double smooth_ceiling(const Cell& cell) const {
    if (cell.low == best_ || cell.high == best_) return -kInfinity;
    return cell.peak_by_slopes() - cell.roughness();
  }

  double jagged_ceiling(const Cell& cell) const {
    const double weight = options_.revenue_weight;
    const double stake = options_.usual_stake;
    const double unevenness =
        gain() > kLeaderShare * stake ? kLeaderUnevenness : kContenderUnevenness;
    const double hope = cell.peak_by_flow(weight, (1 - weight) * unevenness);
    const bool contends = hope > at(options_.min).value + kContenderShare * stake;
    return std::max({cell.peak_by_slopes(), cell.peak_at_cliff(weight),
                     contends ? hope : cell.peak_by_flow(weight, 0)});
  }

  const LinkCurve& curve_;
  LinkSearchOptions options_;
  std::map<double, LinkSample> samples_;
  double best_;
  double latest_ = 0;
  bool latest_is_rough_ = false;
};

}  // namespace

double maximise_on_link(const LinkCurve& curve, const LinkSearchOptions& options) {
  return LinkSearch(curve, options).run();
}

}  // namespace tollsweep
