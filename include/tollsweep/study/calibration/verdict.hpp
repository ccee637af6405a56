// A calibration's result in a few paragraphs, which the summary and the report both open with.
#pragma once

#include <string>
#include <vector>

#include "tollsweep/calibration/conflicts.hpp"
#include "tollsweep/study/calibration/candidates.hpp"

namespace tollsweep {

struct Finding {
  std::string text;
  bool alarms = false;
};

// None until the choice is made.
std::vector<Finding> verdict_on_calibration(const Study& study, const Results& results,
                                            const Candidates& candidates);

// Its links, with its period and its class where it has one.
std::string count_in_words(const Study& study, const Count& count);
std::string conflict_in_words(const Study& study, const Conflict& conflict);

}  // namespace tollsweep
