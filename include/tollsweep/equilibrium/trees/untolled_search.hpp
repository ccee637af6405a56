// Finds the no-toll load on sampled trees, and how many trees it needs.
#pragma once

#include "tollsweep/equilibrium/traffic_model.hpp"
#include "tollsweep/equilibrium/trees/tree_newton.hpp"

namespace tollsweep {

// What the search asks of the point that it ends at.
TreeNewtonOptions untolled_limits(const ModelOptions& options);

// A hasty search solves a day's periods one by one, and does not load the point that it ends at.
// Its caller must load that anyway, and can then tell whether it will do.
enum class Haste { kNone, kHasty };

struct UntolledStart {
  Vector start;  // The load, followed by the count of trees that was asked for.
  bool is_proven;
};

// Few samples come near the solution, and their error tells how many are needed. After a similar
// model it has at least that one's trees, so that the two differ by their inputs and hardly by
// chance.
UntolledStart search_untolled(const Layers& layers, const LinkTimes& times,
                              const ModelOptions& options, const Vector& deviation,
                              const Start& given, Haste haste);

}  // namespace tollsweep
