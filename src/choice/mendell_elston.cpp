#include "tollsweep/choice/mendell_elston.hpp"

#include <algorithm>

#include "tollsweep/choice/normal.hpp"

namespace tollsweep {
namespace {

// One run of the recursion, kept so that it can be differentiated backwards.
class Conditioning {
 public:
  // With `watch_first`, a copy of the first alternative's margin rides along, never conditioned on.
  double run(const ChoiceView& choice, int chosen, bool watch_first) {
    steps_.resize(choice.size - 1);
    size_ = size_of(steps_) + (watch_first ? 1 : 0);
    mean_.resize(size_);
    matrix_.resize(static_cast<std::size_t>(size_) * size_);
    const auto rival = [&](int i) { return i < size_of(steps_) ? choice.rival(chosen, i) : 0; };
    for (int i = 0; i < size_; ++i) {
      mean_[i] = choice.cost[rival(i)] - choice.cost[chosen];
      for (int j = i; j < size_; ++j) at(i, j) = choice.covariance(chosen, rival(i), rival(j));
    }
    double chance = 1;
    for (int i = 0; i < size_of(steps_); ++i) chance *= condition_on(i);
    return chance < kLeastChance ? 0 : chance;
  }

  double watched_mean() const { return mean_.back(); }

  // The derivative, by each margin's mean, of
  // chance_weight * log(chance) + watched_weight * watched_mean. Call it once after a run.
  const Vector& differentiate(double chance_weight, double watched_weight) {
    if (size_ > size_of(steps_)) {
      mean_.back() = watched_weight;
      at(size_ - 1, size_ - 1) = 0;
    }
    for (int i = size_of(steps_) - 1; i >= 0; --i) undo(i, chance_weight);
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
  void undo(int i, double chance_weight) {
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
    const double by_z = chance_weight * hazard - by_lift * shrink * per_deviation +
                        by_cut * shrink_slope * per_variance;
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
  const double chance = conditioning.run(choice, chosen, false);
  if (!slope.empty()) std::ranges::copy(conditioning.differentiate(chance, 0), slope.begin());
  return chance;
}

// E[min C] = c_0 - sum_k P_k E[C_0 - C_k | k is best], with the P_k normalised.
double mendell_elston_expected_cost(const ChoiceView& choice, std::span<double> gradient) {
  thread_local std::vector<Conditioning> runs;
  if (size_of(runs) < choice.size) runs.resize(choice.size);
  Vector chance(choice.size);
  Vector saving(choice.size);
  for (int k = 0; k < choice.size; ++k) {
    chance[k] = runs[k].run(choice, k, true);
    saving[k] = runs[k].watched_mean();
  }
  const double total = sum(chance);
  const double mean_saving = dot(chance, saving) / total;
  std::ranges::fill(gradient, 0.0);
  gradient[0] = 1;
  for (int k = 0; k < choice.size; ++k) {
    const double share = chance[k] / total;
    if (share == 0) continue;
    const Vector& slope = runs[k].differentiate(share * (saving[k] - mean_saving), share);
    for (int i = 0; i < choice.size; ++i) {
      gradient[i + 1 < choice.size ? ChoiceView::rival(k, i) : 0] -= slope[i];
      gradient[k] += slope[i];
    }
  }
  return choice.cost[0] - mean_saving;
}

}  // namespace tollsweep
