#include "tollsweep/calibration/misfit.hpp"

#include <algorithm>
#include <cmath>

#include "tollsweep/base/normal.hpp"
#include "tollsweep/base/random.hpp"
#include "tollsweep/calibration/count_match.hpp"
#include "tollsweep/calibration/sites.hpp"

namespace tollsweep {
namespace {

// The slope of the loss, over the miss.
double weight_of(double miss) {
  constexpr double kStraightFrom = 5;  // Errors.
  return 1 / std::hypot(1, miss / kStraightFrom);
}

}  // namespace

Misfit::Misfit(const Network& prior, const Calibration& calibration, const Unknowns& unknowns,
               const FitOrder& order, std::uint64_t seed)
    : unknowns_(&unknowns), doubt_(order.doubt), centre_(unknowns.size()) {
  std::vector<bool> seen;
  for (const int fold : folds_of(prior, calibration.folds, seed))
    seen.push_back(fold != order.held_out);
  const Vector errors = errors_of(prior.counts, seen);
  Random random(order.shake_seed);
  const auto shaken = [&] {
    constexpr double kLeastShare = 1e-6;
    return order.shake == 0
               ? 0
               : order.shake *
                     normal_quantile(std::clamp(random.uniform(), kLeastShare, 1 - kLeastShare));
  };
  for (int count = 0; count < size_of(seen); ++count) {
    const double aim =
        order.aims_at_prior ? order.prior_flows[count] : prior.counts[count].vehicles;
    aim_.push_back(seen[count] ? aim + errors[count] * shaken() : 0);
    precision_.push_back(seen[count] ? 1 / errors[count] : 0);
  }
  for (int place = Unknowns::kLevel + 1; place < size_of(centre_); ++place)
    centre_[place] = static_cast<float>(shaken());
}

double Misfit::at(const Vector& point, const Vector& flows) const {
  double total = 0;
  for (int place = 0; place < size_of(point); ++place)
    total += 0.5 * std::pow(point[place] - centre_[place], 2);
  for (int count = 0; count < size_of(flows); ++count) {
    const double miss = miss_of(count, flows);
    total += miss * miss / (1 + 1 / weight_of(miss));
  }
  return total;
}

Vector Misfit::gradient(const Vector& point, const Vector& flows, CountedModel& model) const {
  Vector weight(flows.size());
  for (int count = 0; count < size_of(flows); ++count) {
    const double miss = miss_of(count, flows);
    weight[count] = precision_[count] * miss * weight_of(miss);
  }
  Vector result = unknowns_->slopes_from(model.slopes_of(weight), doubt_);
  for (int place = 0; place < size_of(point); ++place)
    result[place] += point[place] - centre_[place];
  return result;
}

Vector Misfit::bend(const Vector& direction, const Vector& flows, CountedModel& model) const {
  Vector change = model.change_by(unknowns_->factors_at(direction, doubt_));
  for (int count = 0; count < size_of(flows); ++count)
    change[count] *= precision_[count] * precision_[count] * weight_of(miss_of(count, flows));
  return unknowns_->slopes_from(model.slopes_of(change), doubt_);
}

}  // namespace tollsweep
