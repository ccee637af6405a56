#include "tollsweep/pricing/pressure.hpp"

#include <algorithm>
#include <cmath>
#include <map>

namespace tollsweep {
namespace {

// Over the stake. The first keeps a start that meets the requirements from straying far from them.
constexpr double kFirstStiffness = 30;
constexpr double kMostStiffness = 3e6;
constexpr double kStiffening = 10;
constexpr double kProgress = 0.25;   // Of its error, what a climb may leave without that.
constexpr double kAimedShare = 0.3;  // Of the allowance.
constexpr int kMostClimbsOnBrief = 25;

}  // namespace

Pressure::Pressure(Scorer& scorer, int requirements, double stake)
    : scorer_(scorer),
      multipliers_(requirements),
      stake_(stake),
      stiffness_(kFirstStiffness * stake) {}

BoxSample Pressure::sample(const Vector& toll) {
  Score score = scorer_.score(toll, {}, multipliers_.empty());
  BoxSample result{score.objective, std::move(score.gradient), score.error_or_zero()};
  if (multipliers_.empty()) return result;
  Vector pressure(multipliers_.size());
  for (int i = 0; i < size_of(pressure); ++i) {
    pressure[i] = std::max(0.0, multipliers_[i] + stiffness_ * score.standings[i].excess);
    result.value -=
        (pressure[i] - multipliers_[i]) * (pressure[i] + multipliers_[i]) / (2 * stiffness_);
  }
  result.gradient = scorer_.gradient_of(score, 1, pressure);
  return result;
}

bool Pressure::raise(const Vector& toll) {
  if (multipliers_.empty()) return false;
  const Score score = scorer_.score(toll, {}, false);
  double error = 0;  // In allowances.
  for (int i = 0; i < size_of(multipliers_); ++i) {
    const Standing& each = score.standings[i];
    multipliers_[i] = std::max(0.0, multipliers_[i] + stiffness_ * each.excess);
    if (multipliers_[i] > 0) error = std::max(error, std::abs(each.excess) / each.allowance);
  }
  const bool stalled = error > kProgress * std::exchange(last_error_, error);
  settled_ = error <= kAimedShare || (stalled && stiffness_ >= kMostStiffness * stake_);
  if (stalled) stiffness_ *= kStiffening;
  return !settled_ && ++climbs_ < kMostClimbsOnBrief;
}

// A stiff penalty magnifies sampling noise in the multipliers. So they are found anew, as the mix
// of the binding requirements' gradients that is nearest to the objective's.
void Pressure::fit_multipliers(const Score& score,
                               const std::function<Vector(const Vector&)>& along) {
  constexpr double kNearAllowances = 3;
  constexpr int kSweeps = 500;
  const int count = size_of(multipliers_);
  std::map<int, Vector> gradients;
  for (int i = 0; i < count; ++i) {
    const Standing& each = score.standings[i];
    if (multipliers_[i] == 0 && each.excess < -kNearAllowances * each.allowance) continue;
    gradients[i] = along(scorer_.gradient_of_excess(score, i));
  }
  multipliers_.assign(count, 0);
  Vector rest = along(scorer_.gradient_of(score, 1, multipliers_));
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (const auto& [i, gradient] : gradients) {
      const double size = dot(gradient, gradient);
      const double step = size > 0 ? std::max(-multipliers_[i], dot(gradient, rest) / size) : 0;
      multipliers_[i] += step;
      for (int level = 0; level < size_of(rest); ++level) rest[level] -= step * gradient[level];
    }
  }
}

Vector Pressure::prices(const Vector& toll, const std::function<Vector(const Vector&)>& along) {
  if (multipliers_.empty()) return {};
  const Score score = scorer_.score(toll, {}, false);
  if (scorer_.sampled()) fit_multipliers(score, along);
  Vector prices = multipliers_;
  for (int i = 0; i < size_of(prices); ++i) prices[i] /= score.standings[i].size;
  return prices;
}

}  // namespace tollsweep
