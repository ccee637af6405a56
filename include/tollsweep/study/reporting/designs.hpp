// How a scheme's designs do in each scenario. A planner fixes the tolls before knowing which is
// true, so beside each scenario's `own` optimum stand that of `base` and the set's `robust` design.
#pragma once

#include <unordered_map>

#include "tollsweep/study/task.hpp"

namespace tollsweep {

enum class DesignKind { kOwn, kBase, kRobust };
inline constexpr Words<3> kDesignWords = {"own", "base", "robust"};

// What the tables and arrays of outcomes show.
inline const Columns kOutcomeColumns = {"toll",           "benefit",     "benefit_error",
                                        "revenue_change", "travel_time", "regret",
                                        "converged",      "at_max",      "feasible"};

struct DesignScore {
  DesignKind kind;
  Point point;  // Converged only where all that it rests on is.
};

class DesignScores {
 public:
  // Keeps references to both.
  DesignScores(const Study& study, const Results& results) : study_(study), results_(results) {}

  // Those that are solved. Fixed tolls have only `base`, and base has no `robust`.
  std::vector<DesignScore> in(const Scenario& scenario, double alpha, const Scheme& scheme,
                              int link_set);

  // Its tolls alone; null where it is not solved.
  const Point* robust(const ScenarioSet& set, double alpha, const Scheme& scheme, int link_set);

 private:
  const Point* shared(const TaskKey& key);

  const Study& study_;
  const Results& results_;
  std::unordered_map<std::uint64_t, std::vector<Point>> shared_;  // By the hash of their keys.
};

// The level that all of a design's links share; missing where the scheme gives each its own.
double level_of(const Scheme& scheme, const Design& design);

}  // namespace tollsweep
