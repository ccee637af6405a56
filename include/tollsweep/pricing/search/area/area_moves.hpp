// Small changes to an area, ranked by what the gradient promises for them.
#pragma once

#include <vector>

#include "tollsweep/pricing/search/area/area_space.hpp"

namespace tollsweep {

// The nodes that come in, each as its number plus one, and minus that for those that go out.
using Move = std::vector<int>;

// The result is yet to be mended.
void make_move(const Move& move, NodeMask& area);

// The most promising first, of several sizes in turn. Each leads to an area that may be charged.
// `gain` is per road: what charging it adds to the benefit, to first order.
std::vector<Move> promising_moves(const AreaSpace& space, const NodeMask& area, const Vector& gain);

}  // namespace tollsweep
