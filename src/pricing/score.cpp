#include "tollsweep/pricing/score.hpp"

#include <algorithm>
#include <cmath>

namespace tollsweep {

double Score::shortfall() const {
  double worst = 0;
  for (const Standing& each : standings) worst = std::max(worst, each.met() ? 0 : each.excess);
  return worst;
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

bool is_better(const Score& one, const Score& other) {
  return std::pair(-one.shortfall(), one.benefit) > std::pair(-other.shortfall(), other.benefit);
}

}  // namespace tollsweep
