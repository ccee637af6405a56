#include "tollsweep/pricing/level_search.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <map>

#include "pricing/level_cell.hpp"

namespace tollsweep {
namespace {

constexpr double kFirstStep = 0.1;           // Of the scale.
constexpr double kMostFirstStep = 1.0 / 16;  // Of the range.
constexpr double kBriskGrowth = 4;
constexpr double kGrowth = 2;
constexpr double kEmptyShare = 1e-4;  // Of the first flow that pays.

constexpr int kMostSplits = 80;
constexpr int kMostPolishes = 40;
constexpr double kLeastSplit = 0.05;  // Of a cell's width.

// The narrowest cells, as shares of their level. The last spans many teeth of a grainy curve.
constexpr double kPolishedWidth = 1e-7;
constexpr double kLeastWidth = 1e-5;
constexpr double kLeastGrainyWidth = 0.15;
constexpr double kRounding = 1e-10;  // Of a value that is not sampled.

// Shares of the gain so far, which a further sample must be likely to add, or else be able to.
constexpr double kLikelyShare = 0.002;
constexpr double kPossibleShare = 0.005;
constexpr double kBriskShareIfSmooth = 0.05;
// A cliff that no slope betrays is rare, and a polished search would rule it out at every turn.
constexpr double kCliffShare = 0.05;
constexpr double kWorthwhile = 0.2;  // Of the roughness: the least likely gain that earns a sample.

// Wardrop's curves are jagged, since one group's detour can help and the next one's harm. Allowing
// for that takes several times the samples, so a brisk search does it in two degrees: for curves
// that could gain the first share of the usual stake, and for those that have gained the second.
constexpr double kContenderShare = 0.25;
constexpr double kLeaderShare = 0.5;
constexpr double kContenderUnevenness = 3;
constexpr double kLeaderUnevenness = 12;

class LevelSearch {
 public:
  LevelSearch(const LevelCurve& curve, const LevelSearchOptions& options)
      : curve_(curve), options_(options), best_(options.min) {}

  double run() {
    cover_range();
    for (const double level : options_.extra_levels) {
      if (!samples_.contains(level)) sample(level);
    }
    for (int split = 0; split < kMostSplits; ++split) {
      std::optional<double> level = likely_level();
      if (!level) level = possible_level();
      if (!level) break;
      sample(*level);
    }
    if (polishes()) polish();
    if (!gains()) return options_.min;
    const double level = final_level();
    if (level != options_.min && (level != latest_ || latest_is_rough_)) sample(level);
    return level;
  }

 private:
  const LevelSample& at(double level) const { return samples_.at(level); }
  double gain() const { return at(best_).value - at(options_.min).value; }
  double least_gain(double share) const { return options_.precision + share * gain(); }
  double rounding() const { return kRounding * std::abs(at(best_).value); }
  bool grainy() const { return options_.texture == Texture::kGrainy; }
  bool polishes() const {
    return !options_.brisk && !grainy() && std::prev(samples_.end())->second.error == 0;
  }

  void sample(double level, bool rough = false) {
    LevelSample found = curve_(level, rough);
    latest_is_rough_ = rough && found.value <= at(latest_).value;
    if (rough && !latest_is_rough_) found = curve_(level, false);
    samples_.insert_or_assign(level, found);
    latest_ = level;
    if (at(level).value > at(best_).value) best_ = level;
  }

  // A trace of the flow may never leave, and then earns as much as the range allows.
  bool is_spent() const {
    const double paying = at(latest_).paying;
    return paying <= kEmptyShare * at(options_.min).paying &&
           options_.revenue_weight * paying * (options_.max - latest_) <= least_gain(1);
  }

  // The steps start from the links' own scale, so a wider range only adds to them.
  void cover_range() {
    const double range = options_.max - options_.min;
    const double widest = range / (options_.points - 1);
    const double growth = options_.brisk ? kBriskGrowth : kGrowth;
    double reach = kFirstStep * options_.scale;
    while (reach > std::min(kMostFirstStep * range, widest)) reach /= 2;
    sample(options_.min);
    while (latest_ < options_.max && !is_spent()) {
      const LevelSample last = at(latest_);
      const bool falls = options_.brisk && last.slope < 0 && last.value < at(best_).value;
      const double next = options_.min + reach;
      sample(next + 0.5 * (next - latest_) < options_.max ? next : options_.max, falls);
      const bool unmoved = at(latest_).paying > (1 - kEmptyShare) * last.paying;
      reach = std::min(reach * (unmoved ? growth * growth : growth), reach + widest);
    }
  }

  // Of the cells wider than `least_width`, the one with the highest peak that is above `least`.
  std::optional<std::pair<Cell, Peak>> best_cell(double least_width, double least,
                                                 auto peak_of) const {
    std::optional<std::pair<Cell, Peak>> best;
    for (auto left = samples_.begin(), right = std::next(left); right != samples_.end();
         left = right++) {
      const Cell cell{left->first, right->first, left->second, right->second};
      if (cell.width() <= least_width * cell.high) continue;
      const std::optional<Peak> peak = peak_of(cell);
      if (!peak || !(peak->value > least)) continue;
      least = peak->value;
      best = {cell, *peak};
    }
    return best;
  }

  std::optional<double> likely_level() const {
    if (grainy()) return std::nullopt;
    const auto found =
        best_cell(kLeastWidth, at(best_).value + least_gain(kLikelyShare), [&](const Cell& cell) {
          std::optional<Peak> peak = cell.likely_peak();
          if (peak) peak->value -= kWorthwhile * cell.roughness();
          return peak;
        });
    if (!found) return std::nullopt;
    const auto& [cell, peak] = *found;
    const double margin = kLeastSplit * cell.width();
    return std::clamp(peak.level, cell.low + margin, cell.high - margin);
  }

  std::optional<double> possible_level() const {
    const bool lenient = options_.brisk && options_.texture == Texture::kSmooth;
    const auto found =
        best_cell(grainy() ? kLeastGrainyWidth : kLeastWidth,
                  at(best_).value + least_gain(lenient ? kBriskShareIfSmooth : kPossibleShare),
                  [&](const Cell& cell) {
                    return Peak{cell.middle(), ceiling(cell)};
                  });
    return found ? std::optional(found->second.level) : std::nullopt;
  }

  double ceiling(const Cell& cell) const {
    const bool beside_best = cell.low == best_ || cell.high == best_;
    const double weight = options_.revenue_weight;
    if (grainy()) {
      if (beside_best && best_ != options_.min && gains()) return kInfinity;
      return cell.peak_by_flow(weight, (1 - weight) * kContenderUnevenness);
    }
    if (options_.texture == Texture::kJagged) return jagged_ceiling(cell);
    if (options_.brisk) {  // Beside the best sample, the likely peak is to be trusted.
      return beside_best ? -kInfinity : cell.peak_by_slopes() - cell.roughness();
    }
    return std::max(cell.peak_by_tent(), cell.peak_by_flow(weight, 0)) - cell.roughness();
  }

  double jagged_ceiling(const Cell& cell) const {
    const double weight = options_.revenue_weight;
    const double stake = options_.brisk ? options_.usual_stake : 0;
    const double unevenness =
        gain() > kLeaderShare * stake ? kLeaderUnevenness : kContenderUnevenness;
    const double hope = cell.peak_by_flow(weight, (1 - weight) * unevenness);
    const bool contends = hope > at(options_.min).value + kContenderShare * stake;
    const double cliff = cell.peak_at_cliff(weight) - (options_.brisk ? 0 : kCliffShare * gain());
    return std::max({cell.peak_by_slopes(), cliff, contends ? hope : cell.peak_by_flow(weight, 0)});
  }

  // Closes in on each zero of the slope, kink or cliff that could be the highest point.
  void polish() {
    for (int count = 0; count < kMostPolishes; ++count) {
      const auto found =
          best_cell(kPolishedWidth, at(best_).value + rounding(), [](const Cell& cell) {
            return Peak{cell.middle(), cell.holds_maximum() ? cell.peak_by_tent() : -kInfinity};
          });
      if (!found) return;
      const Cell& cell = found->first;
      if (cell.slope_changes_sign()) {
        solve_for_zero_slope(cell);
      } else {
        sample(cell.middle());
      }
    }
  }

  void solve_for_zero_slope(const Cell& cell) {
    constexpr double kFlat = 1e-6;  // Of the end slopes.
    const double flat = kFlat * std::min(cell.left.slope, -cell.right.slope);
    const auto slope = [&](double level) {
      sample(level);
      return std::abs(at(level).slope) <= flat ? 0 : at(level).slope;
    };
    const auto resolved = [](double low, double high) {
      return high - low <= kPolishedWidth * high;
    };
    std::uintmax_t evaluations = 50;
    boost::math::tools::toms748_solve(slope, cell.low, cell.high, cell.left.slope, cell.right.slope,
                                      resolved, evaluations);
  }

  // A gain within its own error counts only where the first slope bears it out.
  bool gains() const {
    return gain() > kSurePrecisions * options_.precision + 2 * at(best_).error ||
           at(options_.min).slope * (best_ - options_.min) > 0.5 * gain();
  }

  double final_level() const {
    if (grainy()) return top_among_neighbours();
    if (polishes()) return flattest_of_the_highest();
    const double least = at(best_).value - kRoughness * at(best_).error;
    const auto& [last, at_last] = *samples_.rbegin();
    if (last == options_.max && at_last.slope > 0 && at_last.value >= least) return last;
    const bool latest_will_do = !latest_is_rough_ && best_ != options_.max &&
                                at(latest_).value >= least - least_gain(kLikelyShare);
    return latest_will_do ? latest_ : best_;
  }

  // Values are flat at a maximum, so among those within rounding of it the slope decides. Of levels
  // that are as good as one another, the lowest is taken.
  double flattest_of_the_highest() const {
    double best = best_;
    double least_hope = kInfinity;
    for (const auto& [level, here] : samples_) {
      if (here.value < at(best_).value - rounding()) continue;
      const double room =
          (here.slope > 0 ? std::min(options_.max, 2 * level) : options_.min) - level;
      const double hope = std::max(here.slope * room, rounding());
      if (hope < least_hope) std::tie(best, least_hope) = std::pair(level, hope);
    }
    return best;
  }

  // The top of the parabola through the best sample and its two neighbours. It follows the curve
  // under the saw, where the highest tooth would follow chance.
  double top_among_neighbours() const {
    const auto best = samples_.find(best_);
    if (best == samples_.begin() || std::next(best) == samples_.end()) return best_;
    const Cell below{std::prev(best)->first, best_, std::prev(best)->second, best->second};
    const Cell above{best_, std::next(best)->first, best->second, std::next(best)->second};
    if (!(below.chord() > above.chord())) return best_;
    return std::lerp(below.middle(), above.middle(),
                     below.chord() / (below.chord() - above.chord()));
  }

  const LevelCurve& curve_;
  const LevelSearchOptions& options_;
  std::map<double, LevelSample> samples_;
  double best_;
  double latest_ = 0;
  bool latest_is_rough_ = false;
};

}  // namespace

double maximise_level(const LevelCurve& curve, const LevelSearchOptions& options) {
  return LevelSearch(curve, options).run();
}

}  // namespace tollsweep
