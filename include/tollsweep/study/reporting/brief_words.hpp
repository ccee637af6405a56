// How an optimum stands to its scheme's requirements, in sentences.
#pragma once

#include "tollsweep/study/point.hpp"
#include "tollsweep/study/study.hpp"

namespace tollsweep {

// Those that fail, or else those that bind and what they cost. Empty where the scheme has none.
std::string brief_in_words(const Study& study, const Scheme& scheme, const Point& optimum);

}  // namespace tollsweep
