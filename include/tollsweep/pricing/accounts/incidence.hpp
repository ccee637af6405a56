// Who pays and who gains under a design, by OD pair.
#pragma once

#include "tollsweep/pricing/scoring/scored_design.hpp"

namespace tollsweep {

// Each is per pair of the network.
struct Incidence {
  Vector trips;
  Vector tolled_trips;  // Those that use a link which the design charges.
  Vector tolls_paid;
  Vector surplus_change;
  Vector cost;  // These four are means over a pair's travellers, or empty.
  Vector time;
  Vector cost_before;
  Vector time_before;
  // Not per pair, but per daily origin: the standard error of its change in surplus. Empty
  // unless travellers are sampled.
  Vector zone_error = {};
  double retimed_trips = 0;  // See Journeys::retimed.
};

// Makes each segment's trips, time, distance and tolls add up to its totals. Sampled and averaged
// flows are not quite those of any one loading, so the little that is left over is shared out in
// proportion.
Journeys reconciled(const Layers& layers, const std::vector<Totals>& segments, Journeys journeys);

// A segment's pairs add up to its totals in `scored`, likewise.
Incidence incidence_of(TollProblem& problem, const ScoredDesign& scored, bool with_means);

}  // namespace tollsweep
