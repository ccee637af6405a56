// The tangent of an equilibrium on sampled trees. It is good to a few percent.
#pragma once

#include <memory>

#include "tollsweep/equilibrium/tangent.hpp"
#include "tollsweep/equilibrium/trees/tree_point.hpp"

namespace tollsweep {

// Keeps a reference to the point, which must be that loader's.
std::unique_ptr<Tangent> tree_tangent(const TreePoint& point, TreeLoader loader);

}  // namespace tollsweep
