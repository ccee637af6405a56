// Gathers the terms of a response from the near ties of sampled trees.
#pragma once

#include <array>

#include "tollsweep/equilibrium/trees/batch_demand.hpp"
#include "tollsweep/equilibrium/trees/response.hpp"

namespace tollsweep {

// A choice is a near tie where its two costs lie within a *window* of each other. The flow f that
// it decides then moves at the rate f / (2 window).
class ResponseBuilder {
 public:
  ResponseBuilder(const TreeSamples& samples, const ResponseOptions& options);

  // Whether the batch is to be added. Those that are lie evenly among the origin's values of time.
  bool wants(const SampledOrigin& from, int batch) const;

  // After the batch's flows were pushed with `through`.
  void add(const SampledOrigin& from, const BatchDemand& demand, bool elastic, BatchTrees& trees);

  Response finish();

 private:
  // A cycle that has been traced. One that no traveller can take has no term.
  struct Known {
    std::uint32_t fingerprint = 0;
    int term = -1;
    float window = 0;
    int band = 0;
  };

  int band_of(const Response::Term& term) const;
  int batches_wanted(const SampledOrigin& from) const;
  // Ties are not evenly spread over their window: one traveller can have several. The gaps of
  // all cycles of about one length show how far their density at a gap of zero is from its mean.
  struct Band {
    void add(double weight, double gap);  // The gap is over its window.

    // Where the ties are few, it stays near `expected`.
    double correction(double expected) const;

    double total = 0;
    double at_zero = 0;
    double squares = 0;
  };

  Known& find(std::uint32_t fingerprint);
  float window_for(double variance) const;
  void trace_cycle(const BatchTrees& trees, const NearTie& tie, Known& known);
  void add_no_travel(const SampledOrigin& from, const BatchDemand& demand, const BatchTrees& trees);
  void add_elastic(const SampledOrigin& from, const BatchDemand& demand, const BatchTrees& trees);
  void add_route_term(const BatchTrees& trees, Response::Kind kind, int pair, int first_lane,
                      int lanes, double weight);

  const TreeSamples* samples_;
  double share_;      // Of the batches that are added.
  double narrowing_;  // Of the windows, where many trees allow it.
  double least_trips_ = 0;
  double least_tolled_trips_ = 0;
  double least_route_trips_ = 0;
  double least_window_;
  double most_window_;
  double scale_ = 1;  // How many of the current origin's batches each added one stands for.
  int layer_ = 0;
  int first_pair_ = 0;
  Response response_;
  std::vector<Known> known_;  // A hash table of the current layer's cycles.
  std::size_t known_count_ = 0;
  std::array<Band, 8> bands_;
  Band tolled_;  // The cycles across a toll.
  std::vector<NearTie> ties_;
  std::vector<int> entry_of_link_;
};

}  // namespace tollsweep
