// Near ties under a cap.
//
// Each route has two paths, and its travellers take the one that its *margin*, the cap less its
// tolls, calls for. Near a margin of zero that upsets the count of ties in two ways. A tie may lead
// to a path that nobody would take, and must be left out. And a tie between a tolled path and a
// capped one is hidden, beyond a gap of its margin, by the route's own other path.
#pragma once

#include "tollsweep/equilibrium/trees/batch_walk.hpp"

#include <array>
#include <cmath>
#include <optional>

namespace tollsweep {

// A step of a cycle, and 1 where the cycle takes it or -1 where it leaves it.
struct SignedStep {
  const TreeEdge* step;
  float sign;
};

// What the cap does to one cycle. Amounts are charges.
struct CapOnCycle {
  // Whether a traveller whose route has this margin could go round it.
  bool admits(float margin) const;

  // That of the gaps on both sides of a tie which can be seen.
  float width(float window, float value) const {
    return std::min(window, margins[0] / value) + std::min(window, margins[1] / value);
  }

  float rounding = 0;
  float toll_change = 0;  // Where both its paths pay the cap, or neither.
  // The sizes of its two routes' margins, where one pays it.
  std::array<float, 2> margins = {INFINITY, INFINITY};
};

class CapMargins {
 public:
  CapMargins(const KindWalk& shared, int period);

  // Nothing where no traveller would go round it. `sign` is its direction.
  std::optional<CapOnCycle> on_cycle(std::span<const SignedStep> cycle, float sign) const;

  // Draws, for each place and lane of the batch, one of the trips that pass through it.
  void draw_trips(PeriodWalk& walk);
  // That of the trip which was drawn at the tie's head.
  float margin_at(const BatchTrees& trees, const NearTie& tie) const;
  // Most ties at a destination are with the route's other path, and this spares their tracing.
  bool is_with_own_route(const BatchTrees& trees, const NearTie& tie) const;

 private:
  const Routing& routing_;
  float cap_;
  std::vector<float> toll_;  // Per edge: that of its link, whether it is paid or not.
  std::int32_t index_mask_ = 0;
  std::vector<std::int32_t> lots_;  // Per destination, with its index in the low bits.
  std::vector<Counts> drawn_;       // Per place, like the next.
  std::vector<Floats> tolls_;
};

}  // namespace tollsweep
