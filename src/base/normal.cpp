#include "tollsweep/base/normal.hpp"

#include <boost/math/distributions/normal.hpp>

namespace tollsweep {
namespace {

// Interpolates at the Chebyshev points in extended precision, then expands into powers of u.
MillsPolynomial fit_mills_ratio() {
  constexpr int kTerms = std::tuple_size_v<MillsPolynomial>;
  constexpr long double kPi = std::numbers::pi_v<long double>;
  std::array<long double, kTerms> node{};
  std::array<long double, kTerms> term{};
  for (int i = 0; i < kTerms; ++i) {
    node[i] = std::cos(kPi * (i + 0.5L) / kTerms);
    const long double x = kMillsPole * (1 + node[i]) / (kMillsSlope - node[i]);
    term[i] = std::sqrt(kPi / 2) * std::exp(x * x / 2) * std::erfc(x / std::sqrt(2.0L));
  }
  for (int order = 1; order < kTerms; ++order) {  // Newton's divided differences.
    for (int i = kTerms - 1; i >= order; --i) {
      term[i] = (term[i] - term[i - 1]) / (node[i] - node[i - order]);
    }
  }
  for (int order = kTerms - 2; order >= 0; --order) {
    for (int i = order; i < kTerms - 1; ++i) term[i] -= node[order] * term[i + 1];
  }
  MillsPolynomial polynomial{};
  for (int i = 0; i < kTerms; ++i) polynomial[i] = static_cast<double>(term[i]);
  return polynomial;
}

}  // namespace

double normal_quantile(double share) { return boost::math::quantile(boost::math::normal(), share); }

const MillsPolynomial& mills_polynomial() {
  static const MillsPolynomial polynomial = fit_mills_ratio();
  return polynomial;
}

}  // namespace tollsweep
