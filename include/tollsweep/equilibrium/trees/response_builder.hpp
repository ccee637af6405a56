// Gathers the terms of a response from the near ties of sampled trees.
#pragma once

#include <array>
#include <shared_mutex>

#include "tollsweep/equilibrium/trees/tie_finder.hpp"

namespace tollsweep {

class ResponseBuilder {
 public:
  // `earlier_entries` are those of a like response. Room for a few more spares it being moved.
  ResponseBuilder(const TreeSamples& samples, const ResponseOptions& options,
                  std::size_t earlier_entries)
      : rules_(samples, options),
        response_{samples.layers},
        known_(samples.layers->period_count()) {
    response_.entries.reserve(earlier_entries + earlier_entries / 2);
  }

  const TieRules& rules() const { return rules_; }

  void begin_kind() {
    for (CycleTable& table : known_) table.clear();
  }

  // Chunks are added in their order, and the first to trace a cycle gives its term.
  void add(int period, const FoundTies& found);
  void add_routes(const Response& routes);

  // Drops the ties whose cycles are known, which spares a later chunk their tracing. Any thread may
  // call this, even while a chunk is added.
  void drop_known(int period, std::vector<NearTie>& ties) const;

  Response finish();

 private:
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

  Band& band_of(const Response::Term& term);
  int copy_term(const Response& from, Response::Term term);

  TieRules rules_;
  Response response_;
  std::vector<CapOnCycle> caps_;     // Per term, as far as the last that is under a cap.
  mutable std::shared_mutex mutex_;  // Of the next.
  std::vector<CycleTable> known_;    // Of the current kind, per period.
  std::array<Band, 8> bands_;
  Band tolled_;  // The cycles across a toll.
};

}  // namespace tollsweep
