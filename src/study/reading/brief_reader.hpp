// Reads a scheme's target, requirements, groups and cost of collection.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// `scheme` has all else.
Brief read_brief(const Setting& entry, const Scheme& scheme, const Network& network,
                 const LinkSelector& selector);

}  // namespace tollsweep
