// The `schemes` section of a study file.
#pragma once

#include "study/reading/link_selection.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

std::vector<Scheme> read_schemes(const Setting& section, const Network& network,
                                 const LinkSelector& selector);

}  // namespace tollsweep
