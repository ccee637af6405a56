// How a scheme's tolls become what a vehicle pays.
#pragma once

#include "tollsweep/network/routing.hpp"

namespace tollsweep {

struct Tariff {
  enum class Per { kLink, kLength, kTrip };
  Per per() const { return per_length ? Per::kLength : (per_trip ? Per::kTrip : Per::kLink); }
  double multiplier_of(const Network& network, int user_class) const {
    return multipliers.empty() ? network.classes[user_class].toll_multiplier
                               : multipliers[user_class];
  }

  bool capped() const { return cap < kInfinity; }
  bool sees_trips() const { return per_trip || capped(); }

  // No route takes a link twice, so a toll on one link needs no rule.
  TripRule rule_on(const std::vector<int>& links) const {
    if (links.size() <= 1) return {};
    return per_trip ? TripRule{links} : TripRule{{}, capped()};
  }

  Vector multipliers = {};  // Per class; empty for the classes' own.
  bool per_length = false;
  bool per_trip = false;   // The links share one toll, and a trip pays it once.
  double cap = kInfinity;  // On the sum of a trip's tolls, before the multiplier.
};

// Why the tariff cannot charge these tolls, which may be left out, on these arcs; empty where it
// can.
std::string objection_to(const Tariff& tariff, const Network& network, const std::vector<int>& arcs,
                         const Vector& tolls);

// For readers, such as "per unit of length, capped at 5 a trip". Empty for plain tolls on links.
std::string describe(const Tariff& tariff);

void fields(auto& archive, Either<Tariff> auto& tariff) {
  archive(tariff.multipliers, tariff.per_length, tariff.per_trip, tariff.cap);
}

}  // namespace tollsweep
