#include "tollsweep/network/user_class.hpp"

#include <boost/math/distributions/normal.hpp>

namespace tollsweep {

double ValueOfTime::quantile(double share) const {
  if (shape != Shape::kLognormal) return centre + spread * (2 * share - 1);
  return centre * std::exp(spread * boost::math::quantile(boost::math::normal(), share));
}

double ValueOfTime::mean_between(double low, double high) const {
  if (shape != Shape::kLognormal) return quantile(0.5 * (low + high));
  // The part of a lognormal's mean that lies below z deviations is Phi(z - sigma).
  const auto part_below = [&](double share) {
    if (share <= 0 || share >= 1) return share;
    const boost::math::normal normal;
    return boost::math::cdf(normal, boost::math::quantile(normal, share) - spread);
  };
  return centre * std::exp(0.5 * spread * spread) * (part_below(high) - part_below(low)) /
         (high - low);
}

}  // namespace tollsweep
