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

// The area that a trial's was made from.
struct Neighbour {
  double level = 0;  // Zero where there is none.
  double benefit = 0;
  Vector load = {};  // It may be empty.
};

// `problem` is for the area's links.
AreaTrial try_area(TollProblem& problem, const AreaSpace& space, const NodeMask& area,
                   const SearchOptions& search, const Neighbour& neighbour);

// For a few solves near that level, which are rough on trees.
Scorer scouting_scorer(TollProblem& problem, const std::vector<int>& links, double level);

// What promising_moves takes, from the score of `links` and the cost of collecting on one.
Vector link_gains(const Score& score, const std::vector<int>& links, double level, double per_link);

}  // namespace tollsweep
