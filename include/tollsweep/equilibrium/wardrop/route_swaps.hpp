// The ways to move flow between the routes in use.
//
// Each route is compared with its pair's busiest. Many pairs face the same choice between two
// stretches of road, so equal differences are merged into one swap. A city's tens of thousands of
// choices become a few thousand short swaps, which can be balanced many times over for the price
// of one round of shortest paths.
#pragma once

#include <vector>

#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/origin_routes.hpp"

namespace tollsweep {

// Which choices are worth balancing, by their share of all the excess cost and of all the flow.
struct ChoiceFilter {
  bool passes(const OriginRoutes::Choice& choice) const {
    return !(per_excess * choice.excess + per_flow * choice.flow < least_share);
  }

  double per_excess = 0;
  double per_flow = 0;
  double least_share = 0;
};

struct RouteSwaps {
  // A positive shift moves load onto the elements [begin, middle) and off [middle, end).
  struct Swap {
    int begin;
    int middle;
    int end;
    int sibling = -1;   // The next swap between the same roads, for a layer with other charges.
    int layer = -1;     // Where it is for one layer alone.
    double offset = 0;  // The difference in charges.
    double least = 0;
    double most = 0;
    double shift = 0;
  };

  // One pair's part in a swap.
  struct Member {
    int swap;
    int origin;
    int gaining_route;
    int losing_route;
    double gaining_flow;  // What each route can give up to this swap.
    double losing_flow;
  };

  explicit RouteSwaps(const ArcState& state) : mark_(state.link_count()), slots_(1 << 10) {}

  // `index` is how `members` name this origin.
  void add(int index, const OriginRoutes& from, const ArcState& state,
           const ChoiceFilter& filter = {});

  void clear();  // It keeps the memory.

  double difference(const Swap& swap, const Vector& value) const {
    double gaining = 0;
    double losing = 0;
    for (int i = swap.begin; i < swap.middle; ++i) gaining += value[elements[i]];
    for (int i = swap.middle; i < swap.end; ++i) losing += value[elements[i]];
    return gaining - losing;
  }

  double excess(const Swap& swap, const ArcState& state) const {
    return difference(swap, state.cost) + swap.offset;
  }

  double curvature(const Swap& swap, const Vector& slope) const {
    double total = 0;
    for (int i = swap.begin; i < swap.end; ++i) total += slope[elements[i]];
    return total;
  }

  void add_along(const Swap& swap, double amount, Vector& value) const {
    for (int i = swap.begin; i < swap.middle; ++i) value[elements[i]] += amount;
    for (int i = swap.middle; i < swap.end; ++i) value[elements[i]] -= amount;
  }

  // The load that a member moves to its gaining route.
  double moved_by(const Member& member) const {
    const Swap& swap = swaps[member.swap];
    if (swap.shift == 0) return 0;
    return swap.shift > 0 ? member.losing_flow * (swap.shift / swap.most)
                          : -member.gaining_flow * (swap.shift / swap.least);
  }

  std::vector<Swap> swaps;
  std::vector<Member> members;
  std::vector<int> elements;
  std::vector<int> families;  // The first swap of each list of siblings.

 private:
  struct Slot {
    std::uint64_t key = 0;
    int swap = -1;
  };

  Slot& slot_of(std::uint64_t key);
  int find_swap(std::uint64_t key, const OriginRoutes& from, const Member& member,
                const ArcState& state);
  Swap trace(const OriginRoutes& from, const Member& member, const ArcState& state);

  std::vector<std::uint8_t> mark_;
  std::vector<int> gaining_;
  std::vector<int> losing_;
  std::vector<Slot> slots_;  // A hash table of the first swap between each two stretches of road.
};

// Shifts load until the excess cost that the swaps could still remove is below `target`, or for
// about `passes` passes over them.
void balance_swaps(double target, int passes, RouteSwaps& swaps, ArcState& state);

// The derivative of sum(weight * flow) by each charge, while the routes in use stay in use.
// `layer_of` is per origin.
Sensitivity swap_sensitivity(const RouteSwaps& swaps, const std::vector<int>& layer_of,
                             const ArcState& state, const Vector& weight);

}  // namespace tollsweep
