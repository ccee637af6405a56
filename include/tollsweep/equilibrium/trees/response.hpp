// How the sampled loading responds to costs: H = sum of weight * b b'.
//
// Each term is a way in which travellers shift, and b is the flow that one of them takes along. For
// a change of route, b is a cycle. For a change in the trips made, it is a route. Retiming
// gives back what those terms take from a ring: b is then all its routes, and the weight is
// negative.
#pragma once

#include "tollsweep/equilibrium/layers.hpp"

namespace tollsweep {

// Eight vectors over links, side by side. A product with H costs the same for eight as for one.
inline constexpr int kBlockWidth = 8;
struct alignas(kBlockWidth * sizeof(double)) BlockRow {
  double column[kBlockWidth];
};
using Block = std::vector<BlockRow>;

struct ResponseOptions {
  // How far the link costs are about to move. The response is the mean over at least that distance.
  double reach = 0;

  // Whether it is to give good slopes for every link, and not only for those that have a toll.
  bool every_link = false;

  double typical_deviation = 0;  // Of a link, by its load.
  double mean_load = 0;
};

struct Response {
  enum class Kind : std::uint8_t { kCycle, kNoTravel, kDemand, kRetiming };

  struct Entry {
    int index;  // Of a link or a daily edge.
    float coefficient;
  };

  struct Range {
    int size() const { return end - begin; }

    int begin;
    int end;
  };

  struct Term {
    // `value` is the travellers' value of time, over their layer's mean.
    void add_weight(float more, float value) {
      weight += more;
      valued_weight += more * value;
      per_value_weight += more / value;
    }

    bool moves_demand() const { return kind >= Kind::kDemand; }

    Range edges;  // In `entries`.
    int layer;    // The first of its kind.
    int pair;     // Not of a cycle.
    Kind kind;
    bool tolled = false;  // Whether a cycle's two routes differ in their number of tolls.
    Range links = {};     // What its edges come to. `finish` sets it.
    // Vehicles per unit of time. The others count each vehicle by its relative value of time, and
    // by the inverse of that.
    float weight = 0;
    float valued_weight = 0;
    float per_value_weight = 0;
  };

  std::span<const Entry> edges_of(const Term& term) const {
    return {entries.data() + term.edges.begin, entries.data() + term.edges.end};
  }
  std::span<const Entry> links_of(const Term& term) const {
    return {entries.data() + term.links.begin, entries.data() + term.links.end};
  }

  // That of a route's own period.
  int layer_of_pair(const Term& term) const {
    return term.layer + layers->network().pairs[term.pair].period;
  }
  int no_travel_arc(const Term& term) const {
    return layers->no_travel_arc(layer_of_pair(term), term.pair);
  }

  // b . values, for a vector over links.
  double along_links(const Term& term, std::span<const double> values) const;

  // The same, and values += amount * b, for a vector over layered arcs.
  double along_arcs(const Term& term, const Vector& values) const;
  void add_to_arcs(const Term& term, double amount, Vector& values) const;

  // Call this when the terms are complete. It drops the empty ones, and sets `diagonal`.
  void finish();

  // product = H values, in pce.
  void multiply(const Block& values, Block& product) const;

  const Layers* layers;
  std::vector<Term> terms = {};
  std::vector<Entry> entries = {};
  Vector diagonal = {};
};

// Solves (I + H D) z = right for each column, by conjugate gradients, where D = diag(slope). Leaves
// z in `right`. Returns whether the residuals fell below `accuracy` times z.
bool solve_with_response(const Response& response, const Vector& slope, double accuracy,
                         Block& right);

}  // namespace tollsweep
