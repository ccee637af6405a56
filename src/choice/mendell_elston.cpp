#include "tollsweep/choice/mendell_elston.hpp"

#include <algorithm>

#include "tollsweep/base/normal.hpp"

namespace tollsweep {
namespace {

// One run of the recursion, kept so that it can be differentiated backwards.
class Conditioning {
 public:
  double run(const ChoiceView& choice, int chosen) {
    size_ = choice.size - 1;
    steps_.resize(size_);
    mean_.resize(size_);
    matrix_.resize(static_cast<std::size_t>(size_) * size_);
    const auto rival = [&](int i) { return ChoiceView::rival(chosen, i); };
    for (int i = 0; i < size_; ++i) {
      mean_[i] = choice.cost[rival(i)] - choice.cost[chosen];
      for (int j = i; j < size_; ++j) at(i, j) = choice.covariance(chosen, rival(i), rival(j));
    }
    double chance = 1;
    for (int i = 0; i < size_; ++i) chance *= condition_on(i);
    return chance < kLeastChance ? 0 : chance;
  }

  // The derivative of the run's chance by each margin's mean. Call it once after a run.
  const Vector& differentiate(double chance) {
    for (int i = size_ - 1; i >= 0; --i) undo(i, chance);
    return mean_;
  }

 private:
  struct Step {
    double z;
    double per_deviation;
    double hazard;  // density(z) / below(z): how far truncation lifts a standard normal's mean.
    double shrink;  // The share of its variance that truncation removes.
  };

  double& at(int row, int column) { return matrix_[row * size_ + column]; }

  double condition_on(int i) {
    Step& step = steps_[i];
    step.per_deviation = 1 / std::sqrt(at(i, i));
    step.z = std::clamp(mean_[i] * step.per_deviation, -kTailEnd, kTailEnd);
    const double chance = normal_below(step.z);
    step.hazard = step.z < kTailEnd ? normal_density(step.z) / chance : 0;
    step.shrink = step.hazard * (step.hazard + step.z);
    const double lift = step.hazard * step.per_deviation;
    const double cut = step.shrink * step.per_deviation * step.per_deviation;
    for (int j = i + 1; j < size_; ++j) {
      mean_[j] += lift * at(i, j);
      const double factor = cut * at(i, j);
      for (int l = j; l < size_; ++l) at(j, l) -= factor * at(i, l);
    }
    return step.z > -kTailEnd ? chance : 0;
  }

  // On entry, the means and rows after i hold their adjoints, with the diagonal doubled. Replaces
  // mean i and row i by theirs.
  void undo(int i, double chance) {
    const auto [z, per_deviation, hazard, shrink] = steps_[i];
    const double per_variance = per_deviation * per_deviation;
    const double lift = hazard * per_deviation;
    const double cut = shrink * per_variance;
    product_.assign(size_, 0.0);
    for (int j = i + 1; j < size_; ++j) {
      double total = at(j, j) * at(i, j);
      for (int l = j + 1; l < size_; ++l) {
        total += at(j, l) * at(i, l);
        product_[l] += at(j, l) * at(i, j);
      }
      product_[j] += total;
    }
    double by_lift = 0;
    double by_cut = 0;
    for (int j = i + 1; j < size_; ++j) {
      by_lift += mean_[j] * at(i, j);
      by_cut -= 0.5 * product_[j] * at(i, j);
      at(i, j) = lift * mean_[j] - cut * product_[j];
    }
    const double shrink_slope = hazard - shrink * (2 * hazard + z);
    const double by_z =
        chance * hazard - by_lift * shrink * per_deviation + by_cut * shrink_slope * per_variance;
    mean_[i] = by_z * per_deviation;
    at(i, i) = -(z * by_z + by_lift * lift + 2 * by_cut * cut) * per_variance;
  }

  int size_ = 0;
  Vector mean_;
  Vector matrix_;  // The upper triangle of the covariance.
  Vector product_;
  std::vector<Step> steps_;
};

}  // namespace

double mendell_elston_chance(const ChoiceView& choice, int chosen, std::span<double> slope) {
  thread_local Conditioning conditioning;
  const double chance = conditioning.run(choice, chosen);
  if (!slope.empty()) std::ranges::copy(conditioning.differentiate(chance), slope.begin());
  return chance;
}

}  // namespace tollsweep
