#include "tollsweep/pricing/score.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {

double Score::shortfall() const {
  double worst = 0;
  for (const Standing& each : standings) worst = std::max(worst, each.met() ? 0 : each.excess);
  return worst;
}

double Score::hope() const {
  if (reached || shortfall() > 0) return -kInfinity;
  return benefit + unreached_error(benefit, revenue_change(), convergence.residual);
}

double Score::benefit_at_bounds(const Vector& prices) const {
  double value = benefit;
  for (int i = 0; i < size_of(prices); ++i)
    value -= prices[i] * standings[i].excess * standings[i].size;
  return value;
}

double error_of_difference(const Score& one, const Score& other) {
  if (one.noise.empty()) return kMissing;
  if (one.objective == other.objective && one.noise == other.noise) return 0;
  // Two solves end with slightly different last steps, even where the toll moves no sample.
  constexpr double kSolverShare = 0.005;  // Of one objective's sampling error.
  double variance = kSolverShare * kSolverShare * dot(other.noise, other.noise);
  for (int part = 0; part < size_of(one.noise); ++part) {
    variance += std::pow(one.noise[part] - other.noise[part], 2);
  }
  return std::sqrt(variance);
}

// Flows are out by up to about the root of the residual, and so is all that the toll changes.
double unreached_error(double benefit, double revenue_change, double residual) {
  return std::fmin(1, std::sqrt(residual)) * (std::abs(benefit) + std::abs(revenue_change));
}

}  // namespace tollsweep
