// A scheme's results over a set of scenarios, in a few sentences.
#pragma once

#include "tollsweep/study/reporting/risk.hpp"

namespace tollsweep {

// The links that a summary speaks of: those of the leading optimum in base. A scheme with no
// optimum has such links only where it has one link set.
std::optional<int> leading_link_set(const Study& study, const Results& results,
                                    const Scheme& scheme, double alpha);

// The one that fits the counts, or else the middle one.
double leading_alpha(const Study& study, const Results& results);

// `risks` are those of the subject. Empty where they lack the design of base.
std::string risk_in_words(const Study& study, const Subject& subject,
                          const std::vector<Risk>& risks);

}  // namespace tollsweep
