// What one area gains at about its best level, in few solves, and which moves from it promise most.
#pragma once

#include "tollsweep/pricing/scoring/scored_design.hpp"
#include "tollsweep/pricing/search/area/area_moves.hpp"
#include "tollsweep/pricing/search/search_options.hpp"

namespace tollsweep {

struct AreaTrial {
  ScoredDesign scored;
  double next_level;  // Where its neighbours had best be tried.
  std::vector<Move> moves;
};

// `problem` is for the area's links. `level` is that of a neighbour, or zero where there is none,
// and `guess` is its load or empty.
AreaTrial try_area(TollProblem& problem, const AreaSpace& space, const NodeMask& area,
                   const SearchOptions& search, double level, const Vector& guess);

}  // namespace tollsweep
