// What a planner asks of a scheme besides a high benefit, and what it costs to run.
#pragma once

#include <unordered_map>
#include <vector>

#include "tollsweep/base/bytes.hpp"
#include "tollsweep/base/vector.hpp"
#include "tollsweep/network/network.hpp"

namespace tollsweep {

// The last three follow from the loads of some links: the sum in pce, and the other two of one
// link.
enum class Measure { kRevenueChange, kSurplusChange, kTravelTime, kFlow, kVolumeCapacity, kSpeed };

struct Requirement {
  static constexpr int kEveryone = -1;
  static constexpr int kAllDay = -1;

  bool is_on_links() const { return measure >= Measure::kFlow; }
  bool covers(const Network& network, int segment) const {
    return (user_class == kEveryone || user_class == network.class_of_segment(segment)) &&
           (period == kAllDay || period == network.period_of_segment(segment));
  }
  bool operator==(const Requirement&) const = default;

  Measure measure = Measure::kFlow;
  bool is_floor = false;  // Otherwise the bound is the most that will do.
  double bound = 0;
  std::vector<int> links = {};
  int user_class = kEveryone;
  int period = kAllDay;
};

// In the units of the benefit. A road costs nothing while it has no toll in any period.
struct CollectionCost {
  bool any() const { return per_link > 0 || per_payment > 0; }

  double per_link = 0;
  double per_payment = 0;
};

struct Brief {
  bool empty() const { return requirements.empty() && groups.empty() && !collection.any(); }

  std::vector<Requirement> requirements = {};  // For target tolls, one for each charged link.
  // Per link of the scheme, or empty. Links of one group share a level.
  std::vector<int> groups = {};
  CollectionCost collection = {};
};

// The arcs of each group, in the order of their first. With no `groups`, each arc is its own.
inline std::vector<std::vector<int>> arcs_by_group(const std::vector<int>& arcs,
                                                   const std::vector<int>& groups) {
  std::vector<std::vector<int>> all;
  std::unordered_map<int, int> place_of;
  for (int i = 0; i < size_of(arcs); ++i) {
    const auto [place, is_new] = place_of.try_emplace(groups.empty() ? i : groups[i], size_of(all));
    (is_new ? all.emplace_back() : all[place->second]).push_back(arcs[i]);
  }
  return all;
}

void fields(auto& archive, Either<Requirement> auto& r) {
  archive(r.measure, r.is_floor, r.bound, r.links, r.user_class);
  archive.later(r.period, Requirement::kAllDay);
}

void fields(auto& archive, Either<Brief> auto& brief) {
  archive(brief.requirements, brief.groups, brief.collection.per_link,
          brief.collection.per_payment);
}

}  // namespace tollsweep
