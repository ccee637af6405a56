// A design's results over one set of scenarios. They are worked out when they are read, from the
// scenarios that are solved by then.
#pragma once

#include <algorithm>

#include "tollsweep/study/reporting/designs.hpp"
#include "tollsweep/study/reporting/statistics.hpp"

namespace tollsweep {

// A scheme's links at one alpha, over one set.
struct Subject {
  const ScenarioSet* set;
  double alpha;
  const Scheme* scheme;
  int link_set;
};

struct Risk {
  // Per scenario; empty where some lack the value.
  Vector values_of(Column column) const;
  // The range to quote: P10 and P90 of samples, and otherwise the least and the most.
  std::pair<double, double> ends_of(Column column) const;
  // The share of the scenarios in which it is below zero by more than a solver's error.
  double below_zero(Column column) const;
  // By the set's varying inputs. Nothing where the value stays the same, or a grid is unfinished.
  std::optional<Influence> influence_on(Column column) const;
  bool converged() const;
  // The scenarios in which the design misses a requirement or a target.
  auto failing() const { return std::ranges::count(values_of("feasible"), 0.0); }
  long losses() const { return std::lround(below_zero("benefit") * size_of(points)); }
  bool complete() const { return size_of(points) == set->size; }

  const ScenarioSet* set;
  DesignKind kind;
  std::string links;
  std::vector<int> members = {};   // Those that are solved, with a point each.
  std::vector<Point> points = {};  // Only the first has its design.
};

// For each design that has results.
std::vector<Risk> risks_of(const Study& study, DesignScores& scores, const Subject& subject);

// The benefit at each level of the profile, over the scenarios that have it solved.
struct Band {
  double toll;
  Spread benefit;
  bool converged;
};
std::vector<Band> bands_of(const Study& study, const Results& results, const Subject& subject);

}  // namespace tollsweep
