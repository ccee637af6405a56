// The travellers who are followed to tell what each zone gains, and what each pair's trip takes.
#pragma once

#include "tollsweep/equilibrium/trees/tree_loader.hpp"

namespace tollsweep {

// The least batches of each of the network's origins.
int survey_batches(const Network& network, Detail detail);

// The same where nobody misjudges anything, so that the samples only share ties and values of time.
int exact_survey_batches(const Network& network);

// A small origin needs few samples for the flows to be right, but far more for its own result. This
// loader adds them. Their demand, where it responds, still awaits its anchor.
TreeLoader survey_loader(const TreeLoader& loader, Detail detail);

}  // namespace tollsweep
