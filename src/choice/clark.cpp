#include "tollsweep/choice/clark.hpp"

#include <algorithm>

#include "tollsweep/base/normal.hpp"

namespace tollsweep {
namespace {

// One fold of the running minimum M with a margin U.
struct Fold {
  double variance;   // Of M, before the fold.
  double deviation;  // Of U - M.
  double z;          // The mean of U - M over that deviation.
  double keep;       // The chance that M stays the less.
  double density;

  // Var min(M, U) = keep Var M + (1 - keep) Var U + deviation^2 excess().
  double excess() const {
    return z * z * keep * (1 - keep) + z * density * (1 - 2 * keep) - density * density;
  }
  double excess_slope() const { return 2 * z * keep + density - 2 * (z * keep + density) * keep; }
};

}  // namespace

double clark_chance(const ChoiceView& choice, int chosen, std::span<double> slope) {
  const int rivals = choice.size - 1;
  const auto mean_of = [&](int i) {
    return choice.cost[ChoiceView::rival(chosen, i)] - choice.cost[chosen];
  };
  const auto covariance = [&](int i, int j) {
    return choice.covariance(chosen, ChoiceView::rival(chosen, i), ChoiceView::rival(chosen, j));
  };
  thread_local std::vector<Fold> folds;
  thread_local Vector history;  // Row i holds the covariances of M with later margins after fold i.
  folds.resize(rivals);
  history.resize(static_cast<std::size_t>(rivals) * rivals);
  const auto shared = [&](int i, int j) -> double& { return history[i * rivals + j]; };

  double mean = mean_of(0);
  double variance = covariance(0, 0);
  for (int j = 1; j < rivals; ++j) shared(0, j) = covariance(0, j);
  for (int i = 1; i < rivals; ++i) {
    const double own = covariance(i, i);
    const double deviation =
        std::sqrt(std::max(variance + own - 2 * shared(i - 1, i), 1e-14 * own));
    const double z = (mean_of(i) - mean) / deviation;
    const Fold fold = {variance, deviation, z, normal_below(z), normal_density(z)};
    folds[i] = fold;
    mean = fold.keep * mean + (1 - fold.keep) * mean_of(i) - deviation * fold.density;
    variance = fold.keep * variance + (1 - fold.keep) * own + deviation * deviation * fold.excess();
    for (int j = i + 1; j < rivals; ++j) {
      shared(i, j) = fold.keep * shared(i - 1, j) + (1 - fold.keep) * covariance(i, j);
    }
  }
  const double z = mean / std::sqrt(variance);
  if (slope.empty()) return normal_below(z);

  // The same steps backwards.
  double by_mean = normal_density(z) / std::sqrt(variance);
  double by_variance = -0.5 * by_mean * mean / variance;
  thread_local Vector by_shared;
  by_shared.resize(rivals);
  for (int i = rivals - 1; i > 0; --i) {
    const Fold& fold = folds[i];
    double by_keep = by_variance * (fold.variance - covariance(i, i));
    for (int j = i + 1; j < rivals; ++j) {
      by_keep += by_shared[j] * (shared(i - 1, j) - covariance(i, j));
      by_shared[j] *= fold.keep;
    }
    const double by_z = by_keep * fold.density +
                        by_variance * fold.deviation * fold.deviation * fold.excess_slope();
    const double by_deviation = -by_mean * fold.density - by_z * fold.z / fold.deviation +
                                2 * by_variance * fold.deviation * fold.excess();
    slope[i] = by_mean * (1 - fold.keep) + by_z / fold.deviation;
    by_mean -= slope[i];
    by_variance = by_variance * fold.keep + 0.5 * by_deviation / fold.deviation;
    by_shared[i] = -by_deviation / fold.deviation;
  }
  slope[0] = by_mean;
  return normal_below(z);
}

}  // namespace tollsweep
