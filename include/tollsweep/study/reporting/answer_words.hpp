// A scheme's result in a few sentences, which the summary and the report both open with.
#pragma once

#include "tollsweep/study/task.hpp"

namespace tollsweep {

struct Answer {
  std::string text;  // Empty where nothing is solved.
  double alpha = kMissing;
};

// In base, at the alpha that fits the counts, or else the middle one of those that are solved.
Answer answer_of(const Study& study, const Results& results, const Scheme& scheme,
                 double fitted_alpha);

}  // namespace tollsweep
