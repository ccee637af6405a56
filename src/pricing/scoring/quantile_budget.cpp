#include "tollsweep/pricing/scoring/quantile_budget.hpp"

#include "tollsweep/equilibrium/quantiles.hpp"

namespace tollsweep {
namespace {

// Work is counted in links searched and pairs loaded by one round of Wardrop's method.
constexpr double kFirstWork = 4e3;
constexpr double kCheapWork = 1e5;
constexpr double kMostWork = 4e7;
constexpr double kRouteWork = 60;  // A route method's, over Wardrop's.
constexpr int kMostFirst = 128;
constexpr int kMost = 1024;
constexpr int kMostInStrands = 128;  // Those make about as many layers.

int quantiles_within(double work, int most, const Network& network, double alpha, int least) {
  double each = 0;
  for (const auto& [node, begin, end] : origins_of(network)) {
    const bool varies = network.classes[network.pairs[begin].user_class].value_of_time.varies();
    each += varies ? network.road_count() + end - begin : 0;
  }
  each /= network.period_count();  // A day gets the count that its periods would have apart.
  if (alpha > 0) each *= kRouteWork;
  int count = least;
  while (2 * count <= most && 2 * count * each <= work) count *= 2;
  return count;
}

}  // namespace

int first_quantiles(const Network& network, double alpha, int least) {
  return quantiles_within(kFirstWork, kMostFirst, network, alpha, least);
}

int cheap_quantiles(const Network& network, double alpha, int least) {
  return quantiles_within(kCheapWork, kMost, network, alpha, least);
}

int most_quantiles(const Network& network, double alpha, int least) {
  const bool has_strands = alpha == 0 && strands_for(network) > 1;
  return quantiles_within(kMostWork, has_strands ? kMostInStrands : kMost, network, alpha, least);
}

}  // namespace tollsweep
