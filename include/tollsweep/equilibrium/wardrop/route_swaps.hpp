// The ways to move flow between the routes in use.
//
// Many origins face the same choice between two stretches of road, so their options are merged
// into one swap. A city then has a few thousand short swaps, which can be balanced many times over
// for the price of one round of shortest paths.
#pragma once

#include <vector>

#include "tollsweep/base/key_table.hpp"
#include "tollsweep/equilibrium/assignment.hpp"
#include "tollsweep/equilibrium/wardrop/arc_state.hpp"
#include "tollsweep/equilibrium/wardrop/swap_finder.hpp"
#include "tollsweep/equilibrium/wardrop/tree_demand.hpp"

namespace tollsweep {

struct RouteSwaps {
  // A positive shift moves load onto the elements [begin, middle) and off [middle, end).
  struct Swap {
    int begin;
    int middle;
    int end;
    int sibling = -1;   // The next swap between the same roads, with other surcharges or ways.
    double offset = 0;  // The difference in surcharges.
    double least = 0;
    double most = 0;
    double shift = 0;
  };

  // The two sides of a swap, as ArcState numbers them. They run back.
  struct Ways {
    std::span<const int> gaining;
    std::span<const int> losing;
  };

  // One option's part in a swap.
  struct Member {
    int swap;
    int origin;  // These two are the option's.
    int index;
    bool opposed;  // Whether a positive shift takes load off its side.
    double least;  // Its part of the swap's.
    double most;
  };

  void add(const Options& options, const ArcState& state);

  // It keeps the memory. Options between the same roads at the same surcharge will then be one
  // swap, unless `by_ways` keeps apart those that take other edges. `ways_of` needs that.
  void clear(const Layers& layers, bool by_ways);
  Ways ways_of(int swap) const;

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

  // The load that a member moves to its side.
  double moved_by(const Member& member) const {
    const Swap& swap = swaps[member.swap];
    if (swap.shift == 0) return 0;
    const double moved = swap.shift > 0 ? member.most * (swap.shift / swap.most)
                                        : member.least * (swap.shift / swap.least);
    return member.opposed ? -moved : moved;
  }

  std::vector<Swap> swaps;
  std::vector<Member> members;
  std::vector<int> elements;
  std::vector<int> families;  // The first swap of each list of siblings.

 private:
  int add_swap(const Options::Option& option, bool opposed, std::span<const int> traced,
               const ArcState& state);
  Swap append_elements(int layer, const Ways& ways, const ArcState& state);

  struct Range {
    int begin;
    int middle;
    int end;
  };

  KeyTable<std::uint64_t, int> swap_of_;
  KeyTable<std::uint64_t, int> first_between_;  // Two stretches of road.
  bool keeps_ways_ = false;                     // In one plain routing they are the elements.
  std::vector<Range> ranges_;                   // Per swap, in the next.
  std::vector<int> ways_;
  NetLinks net_{0};
};

// Shifts load until the excess cost that the swaps could still remove is below `target`, or for
// about `passes` passes over them.
void balance_swaps(double target, int passes, RouteSwaps& swaps, ArcState& state);

inline constexpr double kSquaredSwapAccuracy = 1e-19;

// The derivative of sum(weight * flow) by each charge, while the routes in use stay in use.
// `layer_of` is per origin. `more_worth` is per member, or empty, and adds to the weight of its
// shift. `demand` is null, or has been weighed likewise.
Sensitivity swap_sensitivity(const RouteSwaps& swaps, const std::vector<int>& layer_of,
                             const ArcState& state, const Vector& weight, const Vector& more_worth,
                             TreeDemand* demand, double squared_accuracy = kSquaredSwapAccuracy);

}  // namespace tollsweep
