// Which moves from an area promise most, once travellers' reactions to each are counted.
//
// The gradient alone favours the moves that upset most traffic, and those mostly lose. A survey
// costs as much as a few trials, so it is for the areas that lead.
#pragma once

#include "tollsweep/pricing/scoring/toll_problem.hpp"
#include "tollsweep/pricing/search/area/area_moves.hpp"

namespace tollsweep {

// The most promising first. Some make several of the others at once. `problem` is for the area's
// links, `level` is above zero, and `guess` is the load there or empty.
std::vector<Move> survey_moves(TollProblem& problem, const AreaSpace& space, const NodeMask& area,
                               double level, const Vector& guess);

}  // namespace tollsweep
