// Finds the near ties of sampled trees, and the cycles or routes along which they move flow.
#pragma once

#include "tollsweep/equilibrium/trees/batch_walk.hpp"
#include "tollsweep/equilibrium/trees/response.hpp"

namespace tollsweep {

// A choice is a near tie where its two costs lie within a *window* of each other. The flow f that
// it decides then moves at the rate f / (2 window). Light ties are thinned at random.
struct TieRules {
  TieRules(const TreeSamples& all_samples, const ResponseOptions& options);

  int batches_wanted(const SampledOrigin& from) const;
  // Whether the batch is looked at. Those that are lie evenly among the origin's values of time.
  bool wants(const SampledOrigin& from, int batch) const;

  const TreeSamples* samples;
  double share;      // Of the batches that are looked at.
  double narrowing;  // Of the windows, where many trees allow it.
  double least_window;
  double most_window;
  double least_trips = 0;
  double least_tolled_trips = 0;
  double least_route_trips = 0;
};

// A hash table of cycles, by their fingerprints. A cycle and its reverse are one.
class CycleTable {
 public:
  struct Cycle {
    std::uint32_t fingerprint = 0;
    int term = -1;  // None where no traveller can take it.
    float window = 0;
  };

  // Its fingerprint is zero where it is not known.
  const Cycle& find(std::uint32_t fingerprint) const { return slots_[slot_of(fingerprint)]; }
  void add(Cycle cycle);
  void clear();

 private:
  std::size_t slot_of(std::uint32_t fingerprint) const {
    const std::size_t mask = slots_.size() - 1;
    std::size_t slot = fingerprint / (TreeEdge::kTollCount + 1) & mask;  // Its low bits are few.
    while (slots_[slot].fingerprint != fingerprint && slots_[slot].fingerprint != 0)
      slot = (slot + 1) & mask;
    return slot;
  }

  std::vector<Cycle> slots_ = std::vector<Cycle>(1 << 8);
  std::size_t count_ = 0;
};

// Of one chunk of batches.
struct FoundTies {
  struct Tie {
    std::uint32_t fingerprint;
    float gap;
    float trips;
    float value;  // Of time, over the layer's mean.
  };

  std::vector<Tie> ties = {};
  std::vector<CycleTable::Cycle> cycles = {};  // At least those that no earlier chunk has.
  Response traced = {nullptr};                 // Their terms, with no weight, and those of routes.
};

class ResponseBuilder;

// Each thread has one of its own.
class TieFinder {
 public:
  explicit TieFinder(const ResponseBuilder& builder);

  bool wants(const SampledOrigin& from, int batch) const { return rules_.wants(from, batch); }

  // After the batch's flows were pushed with `through`.
  void add(const SampledOrigin& from, BatchWalk& walk);

  // What was added since the last call.
  FoundTies take();

 private:
  CycleTable::Cycle trace_cycle(const BatchTrees& trees, const NearTie& tie);
  void add_no_travel(const BatchDemand& demand, const BatchTrees& trees);
  void add_elastic(const BatchDemand& demand, const BatchTrees& trees);
  void add_route_term(const BatchTrees& trees, Response::Kind kind, int index, int first_lane,
                      int lanes, double weight);

  const ResponseBuilder& builder_;
  const TieRules& rules_;
  const SampledOrigin* from_ = nullptr;
  double scale_ = 1;  // How many of that origin's batches each added one stands for.
  FoundTies found_;
  CycleTable traced_;
  std::vector<NearTie> ties_;
  std::vector<int> entry_of_link_;
};

}  // namespace tollsweep
