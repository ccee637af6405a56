#include "tollsweep/pricing/search/level/level_search.hpp"

#include <boost/math/tools/toms748_solve.hpp>
#include <map>

#include "pricing/search/cliff.hpp"
#include "pricing/search/level/fitted_cubic.hpp"
#include "pricing/search/level/level_cell.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {
namespace {

constexpr double kFirstStep = 0.1;           // Of the scale.
constexpr double kMostFirstStep = 1.0 / 16;  // Of the range.
constexpr double kBriskGrowth = 4;
constexpr double kGrowth = 2;
constexpr double kEmptyShare = 1e-4;  // Of the first flow that pays.
// Little can hide before a known sample that still rises, and keeps this share of the flow.
constexpr double kSteadyShare = 0.5;

constexpr double kVast = 1e4;  // Times a toll that matters.
constexpr int kMostSplits = 80;
constexpr int kMostPolishes = 40;
constexpr double kLeastSplit = 0.05;  // Of a cell's width.

// The narrowest cells, as shares of their level.
constexpr double kPolishedWidth = 1e-7;
constexpr double kLeastWidth = 1e-5;
constexpr double kRounding = 1e-10;  // Of a value that is not sampled.

// A grainy top's fit is widened up to this, while its ends are within the next share of the gain.
constexpr double kMostFittedReach = 0.6;
constexpr double kFittedFall = 0.03;

// Shares of the gain so far, which a further sample must be able to add where it is not likely to.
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
    for (const double level : options_.extra_levels) value_at(level);
    for (int split = 0; split < kMostSplits; ++split) {
      std::optional<double> level = likely_level();
      if (!level) level = possible_level();
      if (!level) break;
      sample(*level);
    }
    if (polishes()) polish();
    if (!gains()) return options_.min;
    if (options_.known.contains(best_)) sample_likely_top();
    const double level = clear_of_cliff(final_level());
    if (level != options_.min && (level != latest_ || latest_is_rough_)) sample(level);
    return level;
  }

 private:
  const LevelSample& at(double level) const { return samples_.at(level); }
  double gain() const { return at(best_).value - at(options_.min).value; }
  double least_gain(double share) const { return options_.precision + share * gain(); }
  double rounding() const { return kRounding * std::abs(at(best_).value); }
  bool grainy() const { return options_.texture == Texture::kGrainy; }
  double cliff_slope() const { return kCliffSlope * at(options_.min).paying; }
  double tooth(double level) const { return options_.grain * at(options_.min).paying * level; }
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

  double value_at(double level) {
    if (!samples_.contains(level)) sample(level);
    return at(level).value;
  }

  // A trace of the flow may never leave, and then earns as much as the range allows. Where revenue
  // counts for nothing, no detour that only a vast toll brings about can do good.
  bool is_spent() const {
    const double paying = at(latest_).paying;
    const double weight = options_.revenue_weight;
    if (paying <= kEmptyShare * at(options_.min).paying) {
      const bool rises = !options_.brisk && at(latest_).slope * latest_ > options_.precision;
      return !rises && weight * paying * (options_.max - latest_) <= least_gain(1);
    }
    return weight == 0 && latest_ > kVast * (options_.scale + options_.usual_stake / paying);
  }

  // Moves on to the next sample, if there is one that will do in the place of `wanted`.
  bool pass_to_known(double wanted) {
    const auto next = samples_.upper_bound(latest_);
    if (next == samples_.end()) return false;
    const auto& [level, known] = *next;
    const LevelSample& last = at(latest_);
    const bool steady = last.slope > 0 && known.slope > 0 && known.value > last.value &&
                        known.paying > kSteadyShare * last.paying;
    if (level > wanted && !steady) return false;
    latest_ = level;
    latest_is_rough_ = true;  // The curve does not stand there.
    return true;
  }

  // The steps start from the links' own scale, so a wider range only adds to them.
  void cover_range() {
    const double range = options_.max - options_.min;
    const double widest = range / (options_.points - 1);
    const double growth = options_.brisk ? kBriskGrowth : kGrowth;
    double reach = kFirstStep * options_.scale;
    while (reach > std::min(kMostFirstStep * range, widest)) reach /= 2;
    if (options_.leaps) reach = std::min(kBriskGrowth * reach, widest);
    sample(options_.min);
    for (const auto& [level, known] : options_.known) {
      if (level <= options_.min || level > options_.max) continue;
      samples_.emplace(level, known);
      if (known.value > at(best_).value) best_ = level;
    }
    while (latest_ < options_.max && !is_spent()) {
      const LevelSample last = at(latest_);
      const bool falls = options_.brisk && last.slope < 0 &&
                         (options_.texture == Texture::kSmooth || last.value < at(best_).value);
      const double next = options_.min + reach;
      if (pass_to_known(next)) {
        reach = std::max(
            reach, std::min(growth * (latest_ - options_.min), latest_ - options_.min + widest));
        continue;
      }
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

  // A known sample would have to be solved again, and lies where its grid put it.
  void sample_likely_top() {
    const auto found = best_cell(kLeastWidth, -kInfinity, [&](const Cell& cell) {
      return cell.low == best_ || cell.high == best_ ? cell.likely_peak() : std::nullopt;
    });
    if (found) sample(found->second.level);
  }

  std::optional<double> possible_level() const {
    const bool lenient = options_.brisk && options_.texture == Texture::kSmooth;
    const auto found = best_cell(
        kLeastWidth, at(best_).value + least_gain(lenient ? kBriskShareIfSmooth : kPossibleShare),
        [&](const Cell& cell) {
          return Peak{cell.middle(), ceiling(cell)};
        });
    return found ? std::optional(found->second.level) : std::nullopt;
  }

  double ceiling(const Cell& cell) const {
    const bool beside_best = cell.low == best_ || cell.high == best_;
    const double weight = options_.revenue_weight;
    if (grainy()) {
      if (beside_best && cell.width() > options_.fitted_reach * cell.high && gains())
        return kInfinity;
      return std::max(cell.peak_at_cliff(weight) - kFittedFall * gain(),
                      cell.peak_by_flow(weight, (1 - weight) * kContenderUnevenness)) -
             tooth(cell.low);
    }
    if (options_.texture == Texture::kJagged) return jagged_ceiling(cell);
    if (cell.width() > options_.smooth_within) return jagged_ceiling(cell) - cell.roughness();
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

  // Closes in on each zero of the slope, kink or cliff that could be the highest point. Solvers
  // struggle at the very edge of a cliff, and the toll will not be left there.
  void polish() {
    for (int count = 0; count < kMostPolishes; ++count) {
      const auto found = best_cell(
          kPolishedWidth, at(best_).value + std::max(rounding(), options_.polish_precision),
          [&](const Cell& cell) {
            const bool on_cliff = options_.texture == Texture::kJagged &&
                                  cell.width() <= kLeastWidth * cell.high &&
                                  std::abs(cell.chord()) > cliff_slope();
            return Peak{cell.middle(),
                        cell.holds_maximum() && !on_cliff ? cell.peak_by_tent() : -kInfinity};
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
    const auto resolved = [&](double low, double high) {
      const double hope = Cell{low, high, at(low), at(high)}.peak_by_tent() - at(best_).value;
      return high - low <= kPolishedWidth * high ||
             (options_.polish_precision > 0 && hope <= options_.polish_precision);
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

  double final_level() {
    if (grainy()) return top_under_the_saw();
    if (polishes()) return flattest_of_the_highest();
    const double least = at(best_).value - kRoughness * at(best_).error;
    const auto& [last, at_last] = *samples_.rbegin();
    if (last == options_.max && at_last.slope > 0 && at_last.value >= least) return last;
    const bool latest_will_do = !latest_is_rough_ && best_ != options_.max &&
                                at(latest_).value >= least - least_gain(kLikelyShare);
    return latest_will_do ? latest_ : best_;
  }

  double clear_of_cliff(double level) {
    if (options_.texture != Texture::kJagged) return level;
    const double unit = std::max(level, options_.scale);
    const Brink brink{at(level).value, cliff_slope() * unit, kSurePrecisions * options_.precision};
    const bool near_edge = std::ranges::any_of(samples_, [&](const auto& entry) {
      const double distance = (entry.first - level) / unit;
      return std::abs(distance) <= kMostRetreat && brink.falls_off(distance, entry.second.value);
    });
    if (!near_edge) return level;
    const auto level_at = [&](double distance) {
      return std::clamp(level + distance * unit, options_.min, options_.max);
    };
    const double below = value_at(level_at(-kMostRetreat));
    const double side = value_at(level_at(kMostRetreat)) < below ? 1 : -1;
    brink.retreat([&](double distance) {
      sample(level_at(side * distance));
      return at(latest_).value;
    });
    return latest_;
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

  // The highest tooth would follow chance, so this takes the top of a cubic through many. A true
  // cliff stands out from that by more than a tooth, and is kept.
  double top_under_the_saw() {
    const double centre = best_;
    const auto level_at = [&](double offset) {
      return std::clamp(centre * std::exp(offset), options_.min, options_.max);
    };
    double reach = options_.fitted_reach;
    const auto is_high = [&](double offset) {
      return value_at(level_at(offset)) > at(best_).value - kFittedFall * gain();
    };
    while (reach < kMostFittedReach && is_high(-reach) && is_high(reach))
      reach += options_.fitted_reach;
    const double low = level_at(-reach);
    const double high = level_at(reach);
    const auto level_between = [&](double share) {
      return share < 1 ? low * std::pow(high / low, share) : high;
    };
    Vector values(options_.fitted_samples);
    for (int i = 0; i < size_of(values); ++i)
      values[i] = value_at(level_between(i / (size_of(values) - 1.0)));
    const double top = level_between(FittedCubic(values).top());
    return value_at(top) >= at(best_).value - 2 * tooth(best_) ? top : best_;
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
