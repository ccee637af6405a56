// The travellers who are followed to tell what each zone gains.
#pragma once

#include "tollsweep/equilibrium/trees/tree_loader.hpp"

namespace tollsweep {

// A small origin needs few samples for the flows to be right, but far more for its own result. This
// loader adds them. `untolled` is where `loader` has its demand anchored.
TreeLoader survey_loader(const TreeLoader& loader, const TreeCosts& untolled);

}  // namespace tollsweep
