// The `scenarios` section of a study.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// `study` has all else but its alphas. Without `files`, no other trip table can be named.
Scenarios read_scenarios(const Setting& root, const Study& study, const LinkSelector& selector,
                         const SelectionFiles* files);

}  // namespace tollsweep
