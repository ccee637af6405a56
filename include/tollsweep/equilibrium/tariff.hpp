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
  TripRule rule_on(const std::vector<int>& roads) const {
    if (roads.size() <= 1) return {};
    return per_trip ? TripRule{roads} : TripRule{{}, capped()};
  }

  Vector multipliers = {};  // Per class; empty for the classes' own.
  bool per_length = false;
  bool per_trip = false;   // The links share one toll, and a trip pays it once.
  double cap = kInfinity;  // On the sum of a trip's tolls, before the multiplier.

  // Per period, what the tolls are multiplied by. Unless they are set `by_period`, they lie on the
  // roads and hold all day. With no schedule, each arc has just its own toll.
  Vector schedule = {};
  bool by_period = false;
  // A link with a toll then charges each vehicle its external cost too, and none of the network's
  // own. The multipliers are the classes' pce.
  bool marginal = false;

  double factor_in(int period) const { return schedule.empty() ? 1 : schedule[period]; }
  // The arc whose toll this one follows.
  int source_of(const Network& network, int arc) const {
    return schedule.empty() || by_period ? arc : network.road_of(arc);
  }
  std::vector<int> charged_periods() const;
  Tariff without_schedule() const {
    return {multipliers, per_length, per_trip, cap, {}, false, marginal};
  }
};

// The tolls that are *in force* on each arc, where `toll` has the scheme's own.
Vector tolls_in_force(const Network& network, const Tariff& tariff, Vector toll);

// The transpose of that. It turns a slope by the tolls in force into one by the scheme's own.
Vector through_schedule(const Network& network, const Tariff& tariff, Vector per_arc);

// Why the tariff cannot charge these tolls, which may be left out, on these arcs; empty where it
// can.
std::string objection_to(const Tariff& tariff, const Network& network, const std::vector<int>& arcs,
                         const Vector& tolls);

// For readers, such as "per unit of length, capped at 5 a trip". Empty for plain tolls on links.
std::string describe(const Tariff& tariff);

void fields(auto& archive, Either<Tariff> auto& tariff) {
  archive(tariff.multipliers, tariff.per_length, tariff.per_trip, tariff.cap, tariff.schedule,
          tariff.by_period, tariff.marginal);
}

}  // namespace tollsweep
