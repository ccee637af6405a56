#include "study/reading/draws.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <boost/random/sobol.hpp>

#include "tollsweep/base/normal.hpp"
#include "tollsweep/base/random.hpp"

namespace tollsweep {
namespace {

// A normal has no end, so it is cut off here. That leaves out one draw in 16,000.
constexpr double kMostDeviations = 4;

const std::vector<std::string> kShapes = {"uniform", "triangular", "normal", "lognormal"};

double cut_normal(double share) {
  const double tail = normal_below(-kMostDeviations);
  return normal_quantile(std::lerp(tail, 1 - tail, share));
}

// From the lowest to the highest, in whichever direction they were given.
Vector read_corners(const Setting& setting, int count, const char* wanted) {
  Vector corners;
  for (const Setting& item : setting.items()) corners.push_back(item.number(-kInfinity));
  if (size_of(corners) == count && corners.front() > corners.back()) std::ranges::reverse(corners);
  if (size_of(corners) != count || !std::ranges::is_sorted(corners))
    setting.fail(fmt::format("give {}", wanted));
  return corners;
}

Distribution triangular(double low, double mode, double high) {
  return [=](double share) {
    const double width = high - low;
    return share * width < mode - low ? low + std::sqrt(share * width * (mode - low))
                                      : high - std::sqrt((1 - share) * width * (high - mode));
  };
}

Distribution read_shape(const Setting& setting) {
  if (const Setting s = setting["uniform"]) {
    const Vector ends = read_corners(s, 2, "the lowest and the highest, such as [0.9, 1.1]");
    return [=](double share) { return std::lerp(ends[0], ends[1], share); };
  }
  if (const Setting s = setting["triangular"]) {
    const Vector corners =
        read_corners(s, 3, "the lowest, the likeliest and the highest, such as [0.8, 1, 1.1]");
    return triangular(corners[0], corners[1], corners[2]);
  }
  if (const Setting s = setting["normal"]) {
    s.allow_keys({"mean", "sd"});
    const double mean = s.required("mean").number(-kInfinity);
    const double sd = s.required("sd").number();
    return [=](double share) { return mean + sd * cut_normal(share); };
  }
  const Setting s = setting["lognormal"];
  s.allow_keys({"median", "sigma"});
  const double median = s.required("median").positive();
  const double sigma = s.required("sigma").number();
  return [=](double share) { return median * std::exp(sigma * cut_normal(share)); };
}

// Each bit is flipped or not by a hash of those above it.
double scrambled(std::uint64_t bits, std::uint64_t seed) {
  constexpr int kBits = 32;
  bits >>= 64 - kBits;
  std::uint64_t flips = 0;
  for (int bit = 0; bit < kBits; ++bit) flips |= (hash_of(seed, bit, bits >> (bit + 1)) & 1) << bit;
  return std::ldexp(static_cast<double>(bits ^ flips) + 0.5, -kBits);
}

}  // namespace

bool is_distribution(const Setting& setting) {
  return setting.is_map() && !setting["from"] && !setting["to"] && !setting["points"];
}

Distribution read_distribution(const Setting& setting, double least, double most) {
  setting.allow_keys(kShapes);
  if (setting.entries().size() != 1)
    setting.fail("give one of uniform, triangular, normal and lognormal");
  Distribution distribution = read_shape(setting);
  const double low = distribution(0);
  const double high = distribution(1);
  const double rounding = 1e-12 * std::min(1.0, high - low);
  if (!(low >= least - rounding && high <= most + rounding)) {
    const bool has_ends = setting["uniform"] || setting["triangular"];
    setting.fail(fmt::format(
        "its draws can run from {:.4g} to {:.4g}{}, and so leave the range [{}, {}]; narrow it{}",
        low, high, has_ends ? "" : fmt::format(" ({} standard deviations)", kMostDeviations), least,
        most, has_ends ? "" : ", or use triangular"));
  }
  return [=](double share) { return std::clamp(distribution(share), least, most); };
}

std::vector<Vector> scrambled_sobol(int dimensions, int points, std::uint64_t seed) {
  boost::random::sobol sequence(dimensions);
  std::vector<Vector> shares(dimensions);
  for (int point = 0; point < points; ++point) {
    // Boost leaves out the first point, without which the rest are not evenly spread.
    for (int axis = 0; axis < dimensions; ++axis)
      shares[axis].push_back(scrambled(point == 0 ? 0 : sequence(), hash_of(seed, axis)));
  }
  return shares;
}

}  // namespace tollsweep
