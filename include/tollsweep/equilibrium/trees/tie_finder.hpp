// Finds the near ties of sampled trees, and the cycles along which they move flow.
#pragma once

#include "tollsweep/base/key_table.hpp"
#include "tollsweep/equilibrium/trees/cap_margins.hpp"
#include "tollsweep/equilibrium/trees/response.hpp"

#include <optional>

namespace tollsweep {

// A choice is a near tie where its two costs lie within a *window* of each other. The flow f that
// it decides then moves at the rate f / (2 window). Light ties are thinned at random.
struct TieRules {
  TieRules(const TreeSamples& all_samples, const ResponseOptions& options);

  int batches_wanted(const SampledOrigin& from) const;
  // How many of the origin's batches each of those stands for.
  double scale_of(const SampledOrigin& from) const {
    return 1.0 * from.batches / batches_wanted(from);
  }
  // Whether the batch is looked at. Those that are lie evenly among the origin's values of time.
  bool wants(const SampledOrigin& from, int batch) const;

  // That of a choice whose gap has this deviation, before any bounds.
  double window_for(double deviation) const { return narrowing * kWindowShare * deviation; }
  static constexpr double kWindowShare = 0.45;

  const TreeSamples* samples;
  double share;      // Of the batches that are looked at.
  double narrowing;  // Of the windows, where many trees allow it.
  double least_window;
  double most_window;
  double least_trips = 0;
  double least_tolled_trips = 0;
  double least_route_trips = 0;
  double share_at_cap = 1;  // See TieFilter::leaf_share.
};

struct Cycle {
  int term = -1;  // None where no traveller can take it.
  float window = 0;
};

// By NearTie::cycle.
using CycleTable = KeyTable<std::uint32_t, Cycle>;

// Of one chunk of batches, in one period.
struct FoundTies {
  struct Tie {
    std::uint32_t fingerprint;
    float gap;
    float trips;
    float value;   // Of time, over the layer's mean.
    float margin;  // Under a cap. Its sign is turned where the tie runs against its cycle.
  };

  std::vector<Tie> ties = {};
  // At least those that no earlier chunk has.
  std::vector<std::pair<std::uint32_t, Cycle>> cycles = {};
  Response traced = {nullptr};        // Their terms, with no weight.
  std::vector<CapOnCycle> caps = {};  // Per term, under a cap.
};

class ResponseBuilder;

// Each thread has one of its own for each period.
class TieFinder {
 public:
  TieFinder(const ResponseBuilder& builder, const KindWalk& shared, int period);

  // After the batch's flows were pushed with `through`.
  void add(const SampledOrigin& from, PeriodWalk& walk);

  // What was added since the last call.
  FoundTies take();

 private:
  Cycle trace_cycle(const BatchTrees& trees, const NearTie& tie);
  std::optional<float> net_variance();

  const ResponseBuilder& builder_;
  const TieRules& rules_;
  int layer_;  // The first of the kind.
  int period_;
  FoundTies found_;
  CycleTable traced_;
  std::vector<NearTie> ties_;
  const Routing& routing_;
  std::optional<CapMargins> margins_;
  std::vector<SignedStep> cycle_;
  NetLinks net_;
};

}  // namespace tollsweep
